"""Searches for counterexamples: to IC, IR and NAS, and to a value function's assumptions."""
