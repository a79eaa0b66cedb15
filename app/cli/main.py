"""The `trakt-arm` command."""

import io
import logging
import sys

import typer
from sqlalchemy.exc import SQLAlchemyError

from app.cli import decode, demo, imports, project, serve, simulate, tables, user
from app.cli.common import BadInput, Data, DatabaseUrl
from app.exchange.problems import ProjectError
from app.link import LinkError
from app.storage.database import StorageError, cause_of

cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
cli.command()(demo.demo)
cli.command()(serve.serve)
cli.command()(simulate.simulate)
cli.command()(decode.decode)
cli.add_typer(imports.cli, name="import")
cli.add_typer(tables.export, name="export")
cli.add_typer(project.cli, name="project")
cli.add_typer(user.cli, name="user")


@cli.callback()
def options(data: Data = None, database: DatabaseUrl = None) -> None:
    """A web workstation for railway dispatcher centralisation."""


def main() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    for stream in (sys.stdout, sys.stderr):
        # A console with no Cyrillic must not turn a message into a traceback.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        cli()
    except ProjectError as error:
        sys.exit("\n".join(map(str, error.problems)))
    except (BadInput, LinkError, StorageError) as error:
        sys.exit(str(error))
    except SQLAlchemyError as error:
        sys.exit(f"The database failed: {cause_of(error)}.")
