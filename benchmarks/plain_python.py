"""Algorithms 10 and 11 for greedy-margin, as one would first write them: sets and a heap."""

import heapq
from collections.abc import Iterator


def auction(
    covers: dict[int, set[int]], weights: dict[int, int], bids: dict[int, float]
) -> dict[int, float]:
    def marginal(seller: int, covered: set[int]) -> float:
        return sum(weights[item] for item in covers[seller] - covered)

    def lazy_greedy(sellers: set[int], covered: set[int]) -> Iterator[tuple[int, float]]:
        """Yields each winner and their score, and then adds their items to `covered`."""
        queue = sorted((bids[seller] - marginal(seller, covered), seller) for seller in sellers)
        while queue and queue[0][0] < 0:
            _, seller = heapq.heappop(queue)
            fresh = bids[seller] - marginal(seller, covered), seller
            if queue and fresh > queue[0]:
                heapq.heappush(queue, fresh)
            elif fresh[0] < 0:
                yield seller, -fresh[0]
                covered |= covers[seller]

    payments: dict[int, float] = {}
    bought: set[int] = set()
    for winner, _ in lazy_greedy(set(covers), bought):
        covered, payment = set(bought), 0.0
        for _, score in lazy_greedy(covers.keys() - {winner, *payments}, covered):
            payment = max(payment, marginal(winner, covered) - score)
        payments[winner] = max(payment, marginal(winner, covered))
    return payments
