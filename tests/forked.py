"""`trakt-arm` in a process of its own, forked from one that has done the imports already.

They are most of a start. The tests in `tests/cli` start from nothing, as a user does.
"""

import multiprocessing
import os
import sys

if "forkserver" in multiprocessing.get_all_start_methods():
    _context = multiprocessing.get_context("forkserver")
    _context.set_forkserver_preload(["tests.preloaded"])
else:
    _context = multiprocessing.get_context("spawn")


class Command:
    """What it prints is added to the files `out` and `err`. With no `err`, it goes to ours."""

    def __init__(self, arguments, out, err=None):
        for path in filter(None, (out, err)):
            path.touch()
        given = list(map(str, arguments)), dict(os.environ), out, err
        self._process = _context.Process(target=_run, args=given, daemon=True)
        self._process.start()

    @property
    def runs(self):
        return self._process.is_alive()

    def send_signal(self, number):
        if self.runs:
            os.kill(self._process.pid, number)

    def stop(self, within):
        """In good order. Gives the exit status."""
        self._process.terminate()
        self._process.join(within)
        if self.runs:
            self.kill()
            raise TimeoutError(f"trakt-arm did not stop within {within} s")
        return self._process.exitcode

    def kill(self):
        self._process.kill()
        self._process.join()


def _run(arguments, environment, out, err):
    from app.cli.main import main

    os.environ.clear()
    os.environ.update(environment)
    for stream, path in ((sys.stdout, out), (sys.stderr, err)):
        if path:
            with path.open("ab") as file:
                os.dup2(file.fileno(), stream.fileno())
            stream.reconfigure(encoding="utf-8", line_buffering=True)
    sys.argv = ["trakt-arm", *arguments]
    main()
