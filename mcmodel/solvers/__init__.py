"""Capacity, the optimisers, and the schemes that the page compares."""
