"""Facility location: each client is served by the best seller bought."""

import math
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from ..inputs import Floats, amounts, distinct, labelled
from .base import GrowingSet, ValueFunction


class FacilityLocation(ValueFunction):
    """f(S) sums, over clients, the highest benefit from a seller in S.

    `benefit` has a row for each seller and a column for each client: an array, a DataFrame,
    or a mapping of rows. Rows that are themselves mappings may leave out clients they do not
    serve. With one client this is unit demand.
    """

    submodular = True

    def __init__(self, benefit: Any) -> None:
        if hasattr(benefit, "columns"):
            distinct(benefit.index, "seller")
            benefit = dict(zip(benefit.index, benefit.to_numpy(), strict=True))
        given = labelled(benefit, "seller", "benefit")
        super().__init__(given)
        rows = {
            seller: labelled(row, "client", f"the benefits of seller {seller!r}")
            for seller, row in given.items()
        }
        clients = list(dict.fromkeys(client for row in rows.values() for client in row))
        self._benefit = np.zeros((len(rows), len(clients)))
        for position, (seller, row) in enumerate(rows.items()):
            if len(row) < len(clients) and not hasattr(given[seller], "items"):
                raise ValueError(
                    f"seller {seller!r} has {len(row)} benefits for {len(clients)} clients"
                )
            self._benefit[position] = amounts(
                [row.get(client, 0) for client in clients],
                clients,
                f"the benefit of seller {seller!r} to client",
            )

    def _best(self, positions: Iterable[int]) -> Floats:
        return np.asarray(self._benefit[list(positions)].max(axis=0, initial=0.0))

    def evaluate(self, positions: Collection[int]) -> float:
        return math.fsum(self._best(positions).tolist())

    def empty_set(self) -> GrowingSet:
        return _ServingSet(self._benefit, self._best(()))


class _ServingSet(GrowingSet):
    def __init__(self, benefit: Floats, best: Floats) -> None:
        self.benefit, self.best = benefit, best

    def marginal(self, seller: int) -> float:
        offered = self.benefit[seller]
        better = offered > self.best
        # Subtracting inside fsum rounds once, not once for each client.
        return math.fsum(offered[better].tolist() + (-self.best[better]).tolist())

    def add(self, seller: int) -> None:
        self.best = np.maximum(self.best, self.benefit[seller])

    def copy(self) -> GrowingSet:
        return _ServingSet(self.benefit, self.best)
