"""Our own build of the published structure of CAPRI's market module. Its results are not CAPRI's.

Prices are in pounds a tonne, and quantities in thousands of tonnes, so values are in thousands of
pounds. An array is by region and product, and a flow by importer, product and exporter. Either may
have a further axis in front, along which many trial solutions are worked out at once.

Names such as arm1Price are those of CAPRI's manual, in its chapter on the market module.
"""

from scotfarm.market.capri.response import respond

__all__ = ["respond"]
