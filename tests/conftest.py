import os
import random

import pytest

# The tests already use every core, so threads of BLAS would only get in their way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture
def rng(request):
    """A random generator that is seeded by the name of the test."""
    return random.Random(request.node.name)


def pytest_collection_modifyitems(items):
    """A warning that a test does not expect fails it."""
    for item in items:
        item.add_marker(pytest.mark.filterwarnings("error::lovelock.LovelockWarning"), append=False)
