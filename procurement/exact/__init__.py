"""The exact optimum, and an upper bound on it."""

from .solve import Deadline, NotProvenOptimal, best_set, optimum, upper_bound, welfare_of

__all__ = ["Deadline", "NotProvenOptimal", "best_set", "optimum", "upper_bound", "welfare_of"]
