"""The markets that the book keeps coming back to."""

from collections.abc import Mapping

import numpy as np

from ..inputs import Floats, Label, whole_number
from ..mechanisms.descending import Adversary
from ..values import Coverage

#: What a soil survey of each field is worth to the farm.
FIELDS = {"north": 6, "east": 6, "south": 4, "west": 4}
#: The fields that each surveyor offers, and what the work costs them.
SURVEYORS = {
    "Ada": (("north", "east", "south"), 9),
    "Ben": (("north", "west"), 4),
    "Cleo": (("east",), 1),
    "Dev": (("south", "west"), 5),
}


def farm() -> tuple[Coverage, dict[str, float]]:
    """The book's running story."""
    covers = {name: fields for name, (fields, _) in SURVEYORS.items()}
    return Coverage(covers, FIELDS), {name: cost for name, (_, cost) in SURVEYORS.items()}


def random_market(seed: int, n: int = 8, dearest: float = 0.7) -> tuple[Coverage, Floats]:
    """Random coverage of 2n items. A seller costs up to `dearest` times their value alone."""
    random = np.random.default_rng(seed)
    covers = random.random((n, 2 * n)) < min(0.3, 2.5 / n)
    weights = random.integers(1, 10, 2 * n)
    costs = covers @ weights * random.uniform(0.05 * dearest, dearest, n)
    return Coverage([np.flatnonzero(row).tolist() for row in covers], weights), costs


def counterexample(size: int) -> tuple[Coverage, dict[str, float], Adversary]:
    """Theorem 5.1's market and adversary, for L = `size`."""
    size = whole_number(size, "L", least=1)
    small = {f"small {item + 1}": {item} for item in range(size)}
    large = {name: set(range(size)) for name in ("large A", "large B")}
    bids = dict.fromkeys(small, 1 / size) | dict.fromkeys(large, max(size - 2.0, 0))

    def adversary(prices: Mapping[Label, float], undemanded: tuple[Label, ...]) -> Label:
        lure_is_set = any(prices.get(name, size) < size - 1 for name in large)
        targets = small if lure_is_set else large
        return next((seller for seller in undemanded if seller in targets), undemanded[0])

    return Coverage({**small, **large}), bids, adversary
