"""`make fuzz`: the parsers under atheris, then the API under schemathesis."""

import argparse
import multiprocessing
import subprocess
import sys
from pathlib import Path

import atheris

from tests.fuzz.engine import search

_API = {"api": [], "api-postgres": ["--postgres"]}


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("names", nargs="*", help="targets; by default all")
    parser.add_argument("--seconds", type=float, default=40, help="of processor time for a parser")
    parser.add_argument("--examples", default="30", help="requests for each route of the API")
    parser.add_argument("--out", type=Path, default=Path("build/fuzz"), help="corpus and findings")
    parser.add_argument("--replay", type=Path, help="run one target on this finding")
    given, failed = parser.parse_args(), []
    with atheris.instrument_imports(include=["app", "backends"]):
        from app.plugins import backend_names, find_backend
        from tests.fuzz.targets import TARGETS

        for backend in backend_names():
            find_backend(backend)
    known = [*TARGETS, *_API]
    if set(given.names) - set(known):
        parser.error(f"the targets are {', '.join(known)}")
    for name in given.names or known:
        if name in _API:
            command = [sys.executable, "-m", "tests.fuzz.api", "--examples", given.examples]
            status = subprocess.call(command + _API[name])
        elif given.replay:
            return print("Taken." if TARGETS[name].run(given.replay.read_bytes()) else "Refused.")
        else:
            # libFuzzer runs once in a process, and a fork is spared instrumenting it all again.
            arguments = name, TARGETS[name], given.seconds, given.out
            child = multiprocessing.get_context("fork").Process(target=search, args=arguments)
            child.start()
            child.join()
            status = child.exitcode
        failed += [name] if status else []
    return f"Findings in: {', '.join(failed)}." if failed else None


sys.exit(main())
