import random

import pytest


@pytest.fixture
def rng(request):
    """A random generator that is seeded by the name of the test."""
    return random.Random(request.node.name)


def pytest_collection_modifyitems(items):
    """A warning that a test does not expect fails it."""
    for item in items:
        item.add_marker(pytest.mark.filterwarnings("error::lovelock.LovelockWarning"), append=False)
