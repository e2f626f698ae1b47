"""Section 6 of the paper. The study is run by ``procurement experiment``."""

from .datasets import DataUnavailable, load_edge_list, load_wiki_vote, synthetic_votes
from .store import load_results

__all__ = ["DataUnavailable", "load_edge_list", "load_results", "load_wiki_vote", "synthetic_votes"]
