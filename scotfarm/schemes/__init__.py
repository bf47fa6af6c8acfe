"""Scotland's payment rules: the schemes, who qualifies for each, and what it pays.

The rates are parameters named `support.*`. Every payment is fixed in cash.
"""

from typing import Literal

Scheme = Literal["bps", "lfass", "calf", "hogg", "other"]

# Each scheme, as a sentence names it. Its account line is `<scheme>_support`.
SCHEMES: dict[str, str] = {
    "bps": "the Basic Payment",
    "lfass": "LFASS",
    "calf": "the calf scheme",
    "hogg": "the hogg scheme",
    "other": "other support",
}
# Each scheme's account line, as a table heads it
LINE_TITLES = {
    "bps_support": "Basic Payment",
    "lfass_support": "LFASS",
    "calf_support": "Calf scheme",
    "hogg_support": "Hogg scheme",
}
DIRECT = ("bps", "calf", "hogg")  # LFASS and other support are not direct payments.
WITH_LAND = ("bps", "lfass")  # These go with the land, whatever is done on it.
UK_WIDE = ("bps",)  # The others exist only in Scotland.
