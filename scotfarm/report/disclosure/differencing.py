"""The check against disclosure by differencing, where a few farms follow from several totals.

A reader can add and subtract whatever totals are shown: all farms less the other types, a region
less a size band, one scenario's farms less another's. So a set of groups is safe only if every such
sum rests on no farms, or on at least the threshold. That one rule gives both primary and secondary
suppression, across every grouping at once.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import qr

from scotfarm.arrays import Array, Mask

_MOST_STEPS = 60  # Of the search. If it has not shown the groups to be safe by then, they are not.
_ZERO = 1e-7


class DifferencingCheck:
    """Says which groups can be shown, within each of the sets of farms that are `compared`."""

    def __init__(
        self, groups: Sequence[Mask], compared: Sequence[Mask], sample_farms: Array, least: int
    ) -> None:
        members = np.array([group & farms for group in groups for farms in compared]).T
        # Farms that are in all the same groups cannot be told apart, so they form one cell.
        packed = np.ascontiguousarray(np.packbits(members, axis=1))
        keys = packed.view(f"V{packed.shape[1]}").ravel()
        _, first, self._cell = np.unique(keys, return_index=True, return_inverse=True)
        self._members = members[first].reshape(len(first), len(groups), len(compared)).astype(float)
        self._sample_farms, self._least = sample_farms, least
        self._answers: dict[bytes, list[bool]] = {}

    def allowed(self, *counted: Mask) -> list[bool]:
        """Whether each group can be shown, if its figures rest on the farms in each of `counted`.

        Earlier groups take precedence.
        """
        question = np.packbits(counted).tobytes()
        if question not in self._answers:
            by_cell = (np.bincount(self._cell, self._sample_farms * each) for each in counted)
            sizes: list[Array] = [size.astype(np.float64) for size in by_cell]
            totals = np.array([np.tensordot(size, self._members, 1) for size in sizes])
            small = np.asarray(((totals > 0) & (totals < self._least)).any(axis=(0, 2)))
            shown = self._extended([], np.flatnonzero(~small).tolist(), sizes)
            self._answers[question] = [group in shown for group in range(len(small))]
        return self._answers[question]

    def _extended(self, shown: list[int], more: list[int], sizes: list[Array]) -> list[int]:
        """`shown`, with each of `more` that is safe to add. Many are tried at once, for speed."""
        members = self._members[:, shown + more].reshape(len(self._members), -1)
        if not more or not any(isolates(members, size, self._least) for size in sizes):
            return shown + more
        if len(more) == 1:
            return shown
        half = len(more) // 2
        return self._extended(self._extended(shown, more[:half], sizes), more[half:], sizes)


def isolates(members: Array, sizes: Array, least: float) -> bool:
    """Whether some sum of multiples of the groups may rest on fewer than `least` farms, but some.

    `members` has a row for each cell and a column for each group. There is such a sum exactly
    when taking those few farms away lowers the rank.
    """
    kept = (sizes > 0) & members.any(axis=1)
    members, sizes = members[kept], sizes[kept]
    if not kept.any() or sizes.min() >= least:
        return False
    rank = len(_basis(members, sizes))
    pending = [(sizes, least)]
    for _ in range(_MOST_STEPS):
        sizes, allowance = pending.pop()
        basis = _basis(members, np.minimum(sizes, allowance))
        if len(basis) < rank:
            return True
        if not _robust(members, sizes, allowance, basis):
            # To lower the rank, a cell of this basis must go. Try each, with those before it kept.
            sizes = sizes.copy()
            for cell in basis[sizes[basis] < allowance]:
                without = sizes.copy()
                without[cell] = 0
                pending.append((without, allowance - sizes[cell]))
                sizes[cell] = allowance
        if not pending:
            return False
    return True


def _basis(members: Array, sizes: Array) -> NDArray[np.intp]:
    """Cells that together keep the rank, with large ones preferred."""
    scaled = (members * sizes[:, None]).T
    triangle, order = qr(scaled, mode="r", pivoting=True, check_finite=False)
    return np.asarray(order[: (np.abs(triangle.diagonal()) > _ZERO).sum()], dtype=np.intp)


def _robust(members: Array, sizes: Array, allowance: float, basis: NDArray[np.intp]) -> bool:
    """Whether the farms make `allowance` separate bases, so a smaller loss leaves one whole."""
    left, rank = np.minimum(sizes, allowance), len(basis)
    while len(basis) == rank:
        used = left[basis].min()
        left[basis] -= used
        if (allowance := allowance - used) <= 0:
            return True
        basis = _basis(members, left)
    return False
