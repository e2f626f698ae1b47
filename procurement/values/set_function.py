"""A value function from any Python callable."""

from collections.abc import Callable, Collection, Iterable

from ..inputs import Label, amount
from .base import ValueFunction


class SetFunction(ValueFunction):
    """f(S) = ``function(frozenset(S))``, over the given seller labels.

    Pass ``submodular=True`` to promise diminishing returns, which lets the algorithms skip
    most calls. `check_value` looks for a counterexample to that promise.
    """

    def __init__(
        self,
        function: Callable[[frozenset[Label]], float],
        sellers: Iterable[Label],
        *,
        submodular: bool = False,
    ) -> None:
        if not callable(function):
            raise ValueError(f"function must be callable, not {function!r}")
        if not isinstance(sellers, Iterable):
            raise ValueError(f"sellers must be labels, such as range(5), not {sellers!r}")
        super().__init__(sellers)
        self._function = function
        self.submodular = submodular

    def evaluate(self, positions: Collection[int]) -> float:
        worth = self._function(frozenset(self.sellers[i] for i in positions))
        try:
            return amount(worth, "its value")
        except ValueError as error:
            members = [self.sellers[i] for i in sorted(positions)]
            raise ValueError(f"the function fails on the set {members}: {error}") from None
