"""The `trakt-arm` command."""

import io
import sys

import typer
from sqlalchemy.exc import SQLAlchemyError

from app.cli import database as databases
from app.cli import decode, demo, imports, logs, project, serve, simulate, tables, user
from app.cli.allocator import collect_seldom
from app.cli.common import BadInput, Data, DatabaseUrl
from app.exchange.problems import ProjectError
from app.link import LinkError
from app.storage.database import StorageError, cause_of

cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
cli.command()(demo.demo)
cli.command()(serve.serve)
cli.command()(simulate.simulate)
cli.command()(decode.decode)
cli.command()(databases.backup)
cli.command()(databases.restore)
cli.add_typer(databases.cli, name="database")
cli.add_typer(imports.cli, name="import")
cli.add_typer(tables.export, name="export")
cli.add_typer(project.cli, name="project")
cli.add_typer(user.cli, name="user")


@cli.callback()
def options(
    data: Data = None,
    database: DatabaseUrl = None,
    log_format: logs.RootLogFormat = None,
    log_level: logs.RootLogLevel = None,
) -> None:
    """A web workstation for railway dispatcher centralisation."""
    logs.configure(log_format, log_level)


def _first_of(error: BaseException) -> str:
    if isinstance(error, BaseExceptionGroup):
        return _first_of(error.exceptions[0])
    if isinstance(error, SQLAlchemyError):
        return f"The database failed: {cause_of(error)}."
    return str(error)


def main() -> None:
    logs.begin()
    collect_seldom()
    for stream in (sys.stdout, sys.stderr):
        # A console with no Cyrillic must not turn a message into a traceback.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        cli()
    except ProjectError as error:
        sys.exit(logs.last_words("\n".join(map(str, error.problems))))
    except (BadInput, LinkError, StorageError) as error:
        sys.exit(logs.last_words(str(error)))
    except ExceptionGroup as group:  # From a running server's tasks.
        plain, other = group.split((LinkError, StorageError, SQLAlchemyError))
        if other or not plain:
            raise
        sys.exit(logs.last_words(_first_of(plain)))
    except SQLAlchemyError as error:
        sys.exit(logs.last_words(_first_of(error)))
