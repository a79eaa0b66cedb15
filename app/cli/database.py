"""Backing an installation up, restoring it, and moving it to another database."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from app.cli.common import Data, DatabaseUrl, database_url
from app.storage.database import place_of
from app.storage.transfer import backup as backups
from app.storage.transfer.copier import Progress
from app.storage.transfer.move import move as move_database

cli = typer.Typer(no_args_is_help=True, help="Move to another database.")
File = Annotated[Path, typer.Argument(metavar="FILE")]


def backup(
    context: typer.Context, file: File, data: Data = None, database: DatabaseUrl = None
) -> None:
    """Write everything that is stored to one file. The server may be running."""
    url = database_url(context)
    with _progress("Backing up") as progress:
        backups.back_up(url, file, progress)
    typer.echo(f"Backed up {place_of(url)} to {file}.")


def restore(
    context: typer.Context, file: File, data: Data = None, database: DatabaseUrl = None
) -> None:
    """Fill an empty data folder or database from a backup."""
    url = database_url(context)
    with _progress("Restoring") as progress:
        rows = backups.restore(file, url, progress)
    typer.echo(f"Restored {rows} rows into {place_of(url)}, and verified them.")


@cli.command()
def move(
    context: typer.Context,
    target: Annotated[str, typer.Argument(metavar="URL", help="An empty database.")],
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Copy everything to an empty PostgreSQL database. Stop the server first."""
    source, place = database_url(context), place_of(target)
    with _progress("Moving") as progress:
        rows = move_database(source, target, progress)
    typer.echo(f"Copied {rows} rows to {place}, and verified them.")
    typer.echo(f"{place_of(source)} is unchanged. Give the new URL as --database from now on.")


@contextmanager
def _progress(label: str) -> Iterator[Progress]:
    """A bar on a terminal, and nothing elsewhere: cron would mail it."""
    # Imported here, so that a server does not carry it.
    from rich import console, progress

    errors = console.Console(stderr=True)
    with progress.Progress(console=errors, transient=True, disable=not errors.is_terminal) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
