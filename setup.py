"""Compiles the modules whose first line is a directive for Cython."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

IS_CHECKED = bool(os.environ.get("LOVELOCK_BOUNDS_CHECKS"))
# Cython checks its memory views, and the C compiler the plain arrays.
CHECKS = ["-fsanitize=bounds", "-fsanitize-undefined-trap-on-error"]
# Higher levels of optimization take half as long again to build, and gain little.
OPTIONS = ["-g0", "-O1", *(CHECKS if IS_CHECKED else [])]
#: Cython's own support code is compiled once, into this module, and not into each of ours.
SHARED = "lovelock._cython_support"
CORES = min(os.cpu_count() or 1, 8)


class AlsoInPlace(build_ext):
    """Python takes the package from the working directory, if it is started in a clone."""

    def run(self):
        self.parallel = CORES
        # What an earlier install has left would hide a module that is no longer compiled.
        for built in Path("lovelock").rglob("*.so"):
            name = ".".join([*built.parent.parts, built.name.split(".")[0]])
            if name not in [extension.name for extension in self.extensions]:
                built.unlink()
        super().run()
        if not self.inplace:
            self.copy_extensions_to_source()


def extensions():
    paths = sorted(Path("lovelock").rglob("*.py"))
    sources = {
        ".".join(path.with_suffix("").parts): str(path)
        for path in paths
        if path.read_bytes().startswith(b"# cython:")
    }
    sources[SHARED] = SHARED.replace(".", "/") + ".c"
    return cythonize(
        [Extension(name, [path], extra_compile_args=OPTIONS) for name, path in sources.items()],
        build_dir="build/checked" if IS_CHECKED else "build/cython",
        nthreads=CORES,
        shared_utility_qualified_name=SHARED,
        compiler_directives={
            "language_level": 3,
            "boundscheck": IS_CHECKED,
            "initializedcheck": IS_CHECKED,
            "auto_pickle": False,
            "binding": False,
        },
    )


if __name__ == "__main__":
    setup(cmdclass={"build_ext": AlsoInPlace}, ext_modules=extensions())
