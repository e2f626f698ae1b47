"""Other libraries' greedy on coverage. Each function returns a call that makes the picks."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import sparse

Picks: TypeAlias = Callable[[], list[int]]


def submodlib(covers: list[set[int]], weights: list[int], picks: int) -> Picks:
    from submodlib import SetCoverFunction

    function = SetCoverFunction(len(covers), covers, len(weights), [float(w) for w in weights])

    def run() -> list[int]:
        chosen = function.maximize(picks, optimizer="LazyGreedy", show_progress=False)
        return [seller for seller, _ in chosen]

    return run


def apricot(covers: list[set[int]], picks: int) -> Picks:
    """Its coverage has no weights, and it builds its function inside every fit.

    Its lazy optimiser can take a seller who adds nothing while others still add something, so
    only the naive one gives answers that agree.
    """
    from apricot import MaxCoverageSelection

    rows, columns = np.array([(i, item) for i, items in enumerate(covers) for item in items]).T
    shape = len(covers), len(covers)
    matrix = sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), shape)
    return lambda: list(MaxCoverageSelection(picks, optimizer="naive").fit(matrix).ranking)
