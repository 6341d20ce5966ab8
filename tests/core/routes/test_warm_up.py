"""Compiling ahead of time must leave no kernel for a later call to compile."""

import subprocess
import sys

# Prints each kernel with its number of compiled versions. It needs a fresh process, since other
# tests compile kernels too.
PROGRAM = """
import importlib, pkgutil, numba, wclust_core._engine as engine, wclust_core
engine.compile_kernels()
for package in (wclust_core._model, wclust_core._validation, wclust_core._routes):
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        values = vars(importlib.import_module(module.name))
        for name, value in (values | values.get("MOTIF_KERNELS", {})).items():
            if numba.extending.is_jitted(value) and value.targetoptions.get("nogil"):
                print(f"{module.name}.{name}", len(value.signatures))
"""


def test_every_kernel_of_validation_and_the_routes_is_compiled():
    lines = subprocess.check_output([sys.executable, "-c", PROGRAM], text=True).splitlines()
    assert len(lines) > 20
    assert [line for line in lines if line.endswith(" 0")] == []
