import os
import random
import signal

import pytest

# The tests already use every core, so threads of BLAS would only get in their way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The doctests of a compiled module are looked for under the name of its source.
os.environ["PY_IGNORE_IMPORTMISMATCH"] = "1"
# A shell ignores Ctrl-C in what it runs in the background, and our commands would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def rng(request):
    """A random generator that is seeded by the name of the test."""
    return random.Random(request.node.name)


def pytest_collection_modifyitems(items):
    """A warning that a test does not expect fails it."""
    for item in items:
        item.add_marker(pytest.mark.filterwarnings("error::lovelock.LovelockWarning"), append=False)
