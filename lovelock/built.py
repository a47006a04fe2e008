"""Refuse to start from sources that were never compiled, which would fail far less clearly."""

from importlib.util import find_spec

_spec = find_spec("lovelock.kernel.wiring")
if _spec is None or str(_spec.origin).endswith(".py"):
    raise ImportError("lovelock's modules are not compiled here; in its folder, run: pip install .")
