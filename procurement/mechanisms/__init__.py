"""Auctions: who is bought from, and what they are paid."""
