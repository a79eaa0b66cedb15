"""What goes to standard error: lines of text for a person, or of JSON for a collector."""

import json
import logging
import re
import sys
from datetime import UTC, datetime
from enum import StrEnum
from types import TracebackType
from typing import Annotated

import typer

from app.storage.journal import node_name


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


class Level(StrEnum):
    DEBUG = "debug"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


_FORMAT, _LEVEL = "Of standard error; text by default.", "Warning by default."
# Only the options before the command's name read the environment, so that a flag always wins.
RootLogFormat = Annotated[Format | None, typer.Option(envvar="TRAKT_LOG_FORMAT", help=_FORMAT)]
RootLogLevel = Annotated[Level | None, typer.Option(envvar="TRAKT_LOG_LEVEL", help=_LEVEL)]
LogFormat = Annotated[Format | None, typer.Option(help=_FORMAT)]
LogLevel = Annotated[Level | None, typer.Option(help=_LEVEL)]

# A library's complaint may quote the URL that it was given, or a statement's values.
_SECRETS = re.compile(r"(?<=://)[^/\s]+(?=@)|(?<=password=)[^&\s]+|(?<=\[parameters: ).*(?=\])")
_TEXT = "%(asctime)s %(levelname)s %(message)s"


def _without_secrets(text: str) -> str:
    return _SECRETS.sub("***", text)


class _Lines(logging.Formatter):
    json = False
    node = ""

    def format(self, record: logging.LogRecord) -> str:
        if not self.json:
            return _without_secrets(super().format(record))
        time = datetime.fromtimestamp(record.created, UTC)
        entry = {
            "time": time.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": _without_secrets(record.getMessage()),
            "node": self.node or node_name(),
        }
        if record.exc_info:
            entry["exception"] = _without_secrets(self.formatException(record.exc_info))
        # Escaped to ASCII, it is valid JSON whatever the console's encoding.
        return json.dumps(entry)


_lines = _Lines(_TEXT)


def begin() -> None:
    _lines.json, _lines.node = False, ""
    handler = logging.StreamHandler()
    handler.setFormatter(_lines)
    logging.basicConfig(handlers=[handler])


def configure(form: Format | None, level: Level | None, node: str = "") -> None:
    """Whatever is None stays as it was."""
    _lines.node = node
    if form:
        _lines.json = form is Format.JSON
        logging.captureWarnings(_lines.json)
        sys.excepthook = _log_crash if _lines.json else sys.__excepthook__
    if level:
        number = logging.getLevelNamesMapping()[level.upper()]
        # Below warnings, libraries write out headers and cookies.
        logging.getLogger().setLevel(max(number, logging.WARNING))
        for own in ("app", "backends"):
            logging.getLogger(own).setLevel(number if number < logging.WARNING else logging.NOTSET)


def last_words(text: str) -> str:
    """Why the command has failed, in the log's format."""
    if not _lines.json:
        return text
    return _lines.format(logging.LogRecord("app.cli", logging.ERROR, "", 0, text, None, None))


def _log_crash(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    logging.getLogger("app.cli").critical("It has crashed.", exc_info=(kind, error, trace))
