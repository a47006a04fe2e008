"""Compiles the modules whose first line is a directive for Cython."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

IS_CHECKED = bool(os.environ.get("LOVELOCK_BOUNDS_CHECKS"))
# Cython checks its memory views, and the C compiler the plain arrays.
CHECKS = ["-O1", "-fsanitize=bounds", "-fsanitize-undefined-trap-on-error"]
SOURCES = [
    path
    for path in sorted(Path("lovelock").rglob("*.py"))
    if path.read_bytes().startswith(b"# cython:")
]


class AlsoInPlace(build_ext):
    """Python takes the package from the working directory, if it is started in a clone."""

    def run(self):
        self.parallel = min(os.cpu_count() or 1, 8)
        super().run()
        if not self.inplace:
            self.copy_extensions_to_source()


extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [str(path)],
        extra_compile_args=["-g0", *(CHECKS if IS_CHECKED else ["-O2"])],
    )
    for path in SOURCES
]
setup(
    cmdclass={"build_ext": AlsoInPlace},
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if IS_CHECKED else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": IS_CHECKED,
            "initializedcheck": IS_CHECKED,
        },
    ),
)
