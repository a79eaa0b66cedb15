"""Runs `trakt-arm`: in this process where that shows as much, else in one of its own."""

import io
import re
import subprocess
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import NamedTuple
from unittest.mock import patch

import httpx2
import pytest

from app.cli.main import main
from tests.web.server import answer

COMMAND = (sys.executable, "-X", "utf8", "-c", "from app.cli.main import main; main()")
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def call(*arguments, stdin=""):
    out, err, argv = io.StringIO(), io.StringIO(), ["trakt-arm", *map(str, arguments)]
    with (
        patch.multiple(sys, argv=argv, stdin=io.StringIO(stdin)),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    code = ended.value.code
    status, last = (1, f"{code}\n") if isinstance(code, str) else (code, "")
    return Outcome(status, out.getvalue(), err.getvalue() + last)


def spawn(*arguments):
    done = subprocess.run([*COMMAND, *map(str, arguments)], timeout=60, check=False, **PIPES)
    return Outcome(done.returncode, done.stdout, done.stderr)


@contextmanager
def running(*arguments, ready, command=COMMAND, **options):
    """Gives what it printed up to the line with `ready`. It must stop in good order."""
    with subprocess.Popen([*command, *map(str, arguments)], **PIPES, **options) as process:
        try:
            said = ""
            while ready not in said:
                said += (line := process.stdout.readline())
                assert line, process.stderr.read()
            yield said
            process.terminate()
            complaints = process.communicate(timeout=20)[1]
            assert complaints == ""
            assert process.returncode == 0 or sys.platform == "win32"
        finally:
            process.kill()


@contextmanager
def signed_in(said, username, password):
    """A client of the server whose address is in `said`."""
    url = re.search(r"http://\S+", said)[0]
    with httpx2.Client(base_url=url, trust_env=False, timeout=20) as client:
        credentials = {"username": username, "password": password}
        token = answer(client.post("/api/v1/session", json=credentials))["token"]
        client.headers["Authorization"] = f"Bearer {token}"
        yield client
