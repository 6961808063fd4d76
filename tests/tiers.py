import pytest


def in_tiers(seeds, fast):
    """Only the first few seeds run in `make test`."""
    return [pytest.param(seed, marks=[pytest.mark.slow] * (at >= fast)) for at, seed in enumerate(seeds)]
