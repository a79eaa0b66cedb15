"""What the commands share: where state lives, and how bad input ends them."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Annotated

import typer
from platformdirs import user_data_path

from app.exchange.project import check_folder, load_project
from app.railway.model import ProjectModel
from app.storage.database import sqlite_url
from app.storage.store import Store

Data = Annotated[
    Path | None,
    typer.Option("--data", metavar="DIR", help="Where state lives; or TRAKT_DATA."),
]
DatabaseUrl = Annotated[
    str | None,
    typer.Option("--database", metavar="URL", help="In place of SQLite; or TRAKT_DATABASE."),
]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A project folder.")]


class BadInput(Exception):
    """Its text is the whole message for the user."""


def given(context: typer.Context, name: str) -> str | None:
    """An option that may stand before the command's name or after it."""
    value = context.params.get(name) or context.find_root().params.get(name)
    return str(value) if value else None


def database_url(context: typer.Context) -> str:
    """A flag wins over the environment, so `--data` is never overruled by TRAKT_DATABASE."""
    url = given(context, "database")
    if not url and not given(context, "data"):
        url = os.environ.get("TRAKT_DATABASE")
    return url or sqlite_url(data_folder(context))


def data_folder(context: typer.Context) -> Path:
    data = given(context, "data") or os.environ.get("TRAKT_DATA")
    return Path(data) if data else user_data_path("trakt-arm", appauthor=False)


@contextmanager
def open_store(context: typer.Context, name: str = "trakt-arm") -> Iterator[Store]:
    with closing(Store(database_url(context), name)) as store:
        yield store


def checked(folder: Path, *, warnings: bool = False) -> tuple[dict[str, str], ProjectModel]:
    """Reports all of a folder's errors, and goes on only if it has none."""
    files, (model, problems) = check_folder(folder)
    errors = sum(problem.error for problem in problems)
    for problem in problems:
        if problem.error or warnings:
            typer.echo(problem, err=problem.error)
    if model is None:
        raise BadInput(f"{folder}: errors: {errors}, warnings: {len(problems) - errors}.")
    if warnings:
        typer.echo(f"{folder}: no errors, warnings: {len(problems)}.")
    return files, model


def published_number(store: Store) -> int:
    number = store.versions.latest_number()
    if number is None:
        raise BadInput("No project is published yet: run `trakt-arm project load DIR` first.")
    return number


def published(store: Store) -> tuple[int, ProjectModel]:
    number = published_number(store)
    return number, load_project(store.versions.files(number))
