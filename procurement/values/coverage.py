"""Weighted coverage: each seller supplies some items, and an item counts once."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..inputs import Amounts, Floats, Label, amounts, distinct, labelled
from .base import GrowingSet, ValueFunction


class Coverage(ValueFunction):
    """f(S) is the total weight of the items that S covers.

    `covers` gives each seller's items. `weights` gives each item's worth, 1 by default.
    """

    submodular = True

    def __init__(
        self,
        covers: Mapping[Any, Iterable[Label]] | Iterable[Iterable[Label]],
        weights: Amounts | None = None,
    ) -> None:
        by_seller = labelled(covers, "seller", "covers")
        columns: dict[Label, int] = {}
        rows = []
        for seller, items in by_seller.items():
            try:
                if isinstance(items, str | bytes):
                    raise TypeError
                rows.append({columns.setdefault(item, len(columns)) for item in items})
            except TypeError:
                raise ValueError(
                    f"seller {seller!r} must cover a collection of items, not {items!r}"
                ) from None
        self._store(
            by_seller,
            np.cumsum([0, *map(len, rows)]),
            np.fromiter(chain.from_iterable(rows), np.int32),
            _item_weights(list(columns), weights),
        )

    @classmethod
    def from_graph(cls, graph: Any, weights: Amounts | None = None) -> "Coverage":
        """Every node of a networkx graph is a seller, and covers its out-neighbours."""
        if not hasattr(graph, "adjacency"):
            raise ValueError(f"expected a networkx graph, not {type(graph).__name__}")
        return cls(dict(graph.adjacency()), weights)

    @classmethod
    def from_matrix(cls, matrix: Any, weights: Amounts | None = None) -> "Coverage":
        """Rows are sellers, columns are items, and a positive entry means "covers".

        The matrix may be dense, scipy-sparse, or a DataFrame, whose labels are kept.
        """
        from scipy import sparse

        try:
            dense_or_sparse = matrix if sparse.issparse(matrix) else np.asarray(matrix, float)
            sellers, items = map(range, dense_or_sparse.shape)
        except (TypeError, ValueError):
            raise ValueError("the matrix must be two-dimensional and hold numbers") from None
        rows = sparse.csr_array(dense_or_sparse, dtype=float, copy=True)
        if hasattr(matrix, "columns"):
            sellers, items = matrix.index.tolist(), matrix.columns.tolist()
            distinct(items, "item")
        entries = rows.tocoo()
        for bad in np.flatnonzero(~np.isfinite(entries.data) | (entries.data < 0))[:1]:
            raise ValueError(
                f"the entry for seller {sellers[entries.row[bad]]!r} and item "
                f"{items[entries.col[bad]]!r} must be finite and not negative"
            )
        if weights is not None and not hasattr(weights, "items"):
            listed = labelled(weights, "item", "weights").values()
            if len(listed) != len(items):
                raise ValueError(f"got {len(listed)} weights for {len(items)} items")
            weights = dict(zip(items, listed, strict=True))
        rows.sum_duplicates()
        rows.eliminate_zeros()
        coverage = cls.__new__(cls)
        coverage._store(sellers, rows.indptr, rows.indices, _item_weights(items, weights))
        return coverage

    def _store(
        self, sellers: Iterable[Label], starts: NDArray[Any], items: NDArray[Any], weights: Floats
    ) -> None:
        super().__init__(sellers)
        # Seller i covers _items[_starts[i]:_starts[i + 1]].
        self._starts, self._items = starts.astype(np.int64), items.astype(np.int32)
        self._weights = weights
        # What other layers derive from these arrays, kept for the next auction.
        self._derived: dict[str, Any] = {}

    def _entries_of(self, positions: NDArray[np.int64]) -> tuple[NDArray[Any], NDArray[Any]]:
        """`_starts` and `_items` for these sellers alone."""
        sizes = self._starts[positions + 1] - self._starts[positions]
        starts = np.concatenate(([0], np.cumsum(sizes)))
        shift = np.repeat(self._starts[positions] - starts[:-1], sizes)
        return starts, self._items[np.arange(starts[-1]) + shift]

    def _among(self, positions: NDArray[np.int64]) -> "Coverage":
        """The same function on some of the sellers, relabelled 0, 1, 2, ..."""
        coverage = Coverage.__new__(Coverage)
        coverage._store(range(len(positions)), *self._entries_of(positions), self._weights)
        return coverage

    @cached_property
    def _rows(self) -> list[list[int]]:
        items = self._items.tolist()
        return [items[start:end] for start, end in pairwise(self._starts.tolist())]

    def evaluate(self, positions: Collection[int]) -> float:
        covered = np.zeros(len(self._weights), bool)
        covered[self._entries_of(np.fromiter(positions, np.int64))[1]] = True
        return math.fsum(self._weights[covered].tolist())

    def empty_set(self) -> GrowingSet:
        return _CoveringSet(self._rows, self._weights.tolist())


def _item_weights(items: Sequence[Label], weights: Amounts | None) -> Floats:
    if weights is None:
        return np.ones(len(items))
    by_item = labelled(weights, "item", "weights")
    checked = amounts(list(by_item.values()), list(by_item), "the weight of item")
    weight_of = dict(zip(by_item, checked.tolist(), strict=True))
    try:
        return np.array([weight_of[item] for item in items], float)
    except KeyError as error:
        raise ValueError(f"item {error.args[0]!r} has no weight") from None


class _CoveringSet(GrowingSet):
    def __init__(self, rows: list[list[int]], uncovered: list[float]) -> None:
        self.rows, self.uncovered = rows, uncovered

    def marginal(self, seller: int) -> float:
        # fsum rounds once, so equal sums tie whatever the order of their items.
        return math.fsum(map(self.uncovered.__getitem__, self.rows[seller]))

    def add(self, seller: int) -> None:
        for item in self.rows[seller]:
            self.uncovered[item] = 0.0

    def copy(self) -> GrowingSet:
        return _CoveringSet(self.rows, self.uncovered.copy())
