"""The API and the command line only grow. `python -m tests.surface` records what was added."""

from typing import Annotated, Literal

import pytest
import typer
from fastapi import FastAPI, Query
from pydantic import create_model

from tests.surface.snapshot import breaks, path_of, read, refresh, text_of
from tests.surface.surfaces import SURFACES, of_commands, of_openapi


@pytest.mark.parametrize("name", SURFACES)
def test_nothing_promised_is_broken(name):
    promised = read(path_of(name).read_text("utf-8"))
    assert promised and breaks(promised, SURFACES[name]()) == []


def api(path="/a", method="POST", status=200, limit=(int, 9), most=50, **changes):
    fields = {"name": (str, ...), "way": (Literal["up", "down"], "up")} | changes
    body_type = create_model("Body", **{name: field for name, field in fields.items() if field})

    def handler(body: body_type, limit: Annotated[limit[0], Query(le=most)] = limit[1]): ...

    app = FastAPI()
    app.add_api_route(path, handler, methods=[method], status_code=status)
    return of_openapi(app.openapi())


def commands(name="serve", flags=("--port", "-p"), kind=int, default=80, env="PORT", more=None):
    def serve(
        folder: str,
        port: Annotated[kind, typer.Option(*flags, envvar=env)] = default,
        other: Annotated[str, typer.Option(more or "--other")] = ... if more else "",
    ): ...

    cli = typer.Typer(add_completion=False)
    cli.command(name)(serve)
    cli.command("demo")(lambda: None)
    return of_commands(typer.main.get_command(cli), "t")


@pytest.mark.parametrize(
    ("make", "change", "told"),
    [
        (api, {"path": "/b"}, "/a POST is gone"),
        (api, {"method": "PUT"}, "/a POST is gone"),
        (api, {"status": 202}, "status has lost 200"),
        (api, {"limit": (int, 8)}, "query limit has lost default 9"),
        (api, {"way": (Literal["up", "down"], ...)}, "body.way now has required"),
        (api, {"most": 49}, "query limit now has max 49"),
        (api, {"way": None}, "body.way is gone"),
        (api, {"name": (int, ...)}, "body.name has lost string"),
        (api, {"way": (Literal["up"], "up")}, 'body.way has lost "down"'),
        (api, {"note": (str, ...)}, "body.note is new and required"),
        (commands, {"name": "run"}, "t serve is gone"),
        (commands, {"flags": ["--port"]}, "-p is gone"),
        (commands, {"kind": str}, "--port has lost integer"),
        (commands, {"default": 81}, "--port has lost default 80"),
        (commands, {"env": None}, "--port has lost env PORT"),
        (commands, {"more": "--key"}, "--key is new and required"),
    ],
)
def test_a_breaking_change_is_caught_and_not_recorded(tmp_path, make, change, told):
    assert refresh(path := tmp_path / "snapshot", make()) == []
    assert any(told in found for found in refresh(path, make(**change)))
    assert path.read_text("utf-8") == text_of(make())


def test_additions_pass_and_are_recorded(tmp_path):
    part = create_model("Part", size=(int, ...))
    wider = {"name": (str | None, None), "way": (Literal["up", "down", "a; b"], "up")}
    grown = api(limit=(float, 9), most=99, part=(part | None, None), **wider) | api("/b")
    grown |= commands(flags=("--port", "-p", "--listen")) | commands("run")
    assert refresh(path := tmp_path / "snapshot", api() | commands()) == []
    assert refresh(path, grown) == []
    assert read(path.read_text("utf-8")) == grown
