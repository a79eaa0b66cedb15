"""Runs the benchmarks: every module in this folder that has a `main()`, or those named.

python -m tests.benchmarks [NAME…]
"""

import argparse
import importlib
import pkgutil
from pathlib import Path


def find_benchmarks():
    names = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)])]
    modules = {n: importlib.import_module(f"{__package__}.{n}") for n in names if n != "__main__"}
    return {name: module.main for name, module in modules.items() if hasattr(module, "main")}


if __name__ == "__main__":
    benchmarks = find_benchmarks()
    known = ", ".join(benchmarks)
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description="Measure speed.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{known}; by default all")
    chosen = parser.parse_args().names or list(benchmarks)
    if unknown := [name for name in chosen if name not in benchmarks]:
        parser.error(f"there is no benchmark {unknown[0]!r}; choose from {known}")
    for name in chosen:
        benchmarks[name]()
        print(flush=True)
