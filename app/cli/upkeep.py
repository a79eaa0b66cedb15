"""The options of `serve` for retention, hourly protocols and the node's name."""

import tempfile
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from app.cli.common import BadInput
from app.live.archive.protocols import ProtocolFolder
from app.live.system import LiveSystem
from app.storage.database import cause_of


class Language(StrEnum):
    RU = "ru"
    EN = "en"


def _limit(variable: str, about: str) -> object:
    return typer.Option(min=0, max=10**9, envvar=variable, help=f"{about} 0 for no limit.")


KeepDays = Annotated[int, _limit("TRAKT_KEEP_DAYS", "Days of the TS archive to keep.")]
KeepJournalDays = Annotated[int, _limit("TRAKT_KEEP_JOURNAL_DAYS", "Days of journals to keep.")]
MaxSize = Annotated[int, _limit("TRAKT_MAX_SIZE_MB", "Beyond it, the oldest records go.")]
Protocols = Annotated[
    Path | None,
    typer.Option(metavar="DIR", envvar="TRAKT_PROTOCOLS", help="Write hourly text protocols here."),
]
ProtocolLanguage = Annotated[
    Language, typer.Option(envvar="TRAKT_PROTOCOL_LANGUAGE", help="The language of those files.")
]
Node = Annotated[
    str,
    typer.Option(metavar="NAME", help="In the journal; or TRAKT_NODE; or else the host's name."),
]


def require_writable(path: Path, what: str) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError as error:
        raise BadInput(f"Cannot write {what} to {path}: {cause_of(error)}.") from None


def protocol_folder(path: Path, language: Language, system: LiveSystem) -> ProtocolFolder:
    # Imported here: the web stack takes a second to load, and other commands do not need it.
    from app.web.journals.protocol import Protocol
    from app.web.journals.wording import Wording

    require_writable(path, "protocols")

    def render(start: float, end: float) -> Iterator[bytes]:
        stations, words = list(system.model.stations), Wording(system.model, language)
        return Protocol(system.replay, system.store.journal, stations, words).chunks(start, end)

    return ProtocolFolder(path, system.zone, render)
