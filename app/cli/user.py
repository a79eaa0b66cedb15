import sys
from typing import Annotated

import typer

from app.cli.common import BadInput, Data, DatabaseUrl, open_store, published
from app.control.access import Role
from app.storage.credentials import readable_secret

cli = typer.Typer(no_args_is_help=True, help="Manage users.")


@cli.command()
def add(
    context: typer.Context,
    name: str,
    role: Annotated[list[Role], typer.Option(help="May be repeated.")],
    station: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="May be repeated; none means all.")
    ] = None,
    password_stdin: Annotated[
        bool, typer.Option("--password-stdin", help="Read the password from standard input.")
    ] = False,
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Add a user."""
    if password_stdin:
        try:
            password = sys.stdin.readline().rstrip("\r\n")
        except UnicodeDecodeError:
            raise BadInput("The password on standard input is not valid text.") from None
    else:
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True)
    with open_store(context) as store:
        user = store.users.add(name, password, role, station or None)
        if station and store.versions.latest_number() is not None:
            # Not an error: the station may come with the next version.
            for missing in sorted(set(station) - set(published(store)[1].stations)):
                typer.echo(f"Warning: the project has no station {missing!r}.", err=True)
    typer.echo(f"Added {user.name}.")


@cli.command()
def reset(
    context: typer.Context, name: str, data: Data = None, database: DatabaseUrl = None
) -> None:
    """Give a user a temporary password, and end their sessions."""
    password = readable_secret()
    with open_store(context) as store:
        user = store.users.update(name, password=password, temporary=True)
    typer.echo(f"The temporary password of {user.name} is {password}")
