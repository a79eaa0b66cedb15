import json
import subprocess
import sys
from datetime import datetime

from tests.cli.shell import PIPES, call, spawn

_NOISY = """
import logging, warnings
from app.cli import logs

logs.begin()
logs.configure(logs.Format.JSON, logs.Level.INFO, "пост")
logging.getLogger("app.live").info("Two\\nlines about %s", "nats://me:s3@cret@localhost:1")
logging.getLogger("app.live").debug("Too fine")
logging.getLogger("websockets").info("Cookie: s3cret")
warnings.warn("postgresql:///db?password=s3cret&sslmode=require")
raise ValueError("[parameters: ('s3" + "cret',)]")
"""


def test_every_line_is_one_object_and_holds_no_secret():
    done = subprocess.run([sys.executable, "-c", _NOISY], check=False, **PIPES)
    assert "cret" not in done.stderr
    said, warned, crashed = map(json.loads, done.stderr.splitlines())
    assert datetime.fromisoformat(said.pop("time")).tzinfo
    message = "Two\nlines about nats://***@localhost:1"
    assert said == {"level": "info", "logger": "app.live", "message": message, "node": "пост"}
    assert warned["level"] == "warning" and "password=***&sslmode" in warned["message"]
    assert crashed["level"] == "critical" and "ValueError" in crashed["exception"]


def test_bad_input_is_told_in_the_format_of_the_log_and_a_flag_wins(monkeypatch):
    monkeypatch.setenv("TRAKT_LOG_FORMAT", "json")
    sentence = "--proxy takes an IP address or network, not 'x'."
    outcome = spawn("serve", "--proxy=x", "--node=a")
    line = json.loads(outcome.err)
    assert (outcome.status, line["level"], line["node"]) == (1, "error", "a")
    assert line["message"] == sentence
    assert call("serve", "--proxy=x", "--log-format=text").err == f"{sentence}\n"
    assert call("--log-format=text", "serve", "--proxy=x").err == f"{sentence}\n"


def test_a_record_that_cannot_be_written_ends_the_simulator(folder):
    outcome = call("simulate", folder, "--record", folder)
    assert outcome.status == 1 and outcome.err.startswith(f"Cannot write the record to {folder}: ")
