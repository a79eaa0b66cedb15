"""Today's API and command line, in the form of a snapshot."""

import re
from pathlib import Path
from typing import get_type_hints

import typer
from fastapi import FastAPI
from pydantic import TypeAdapter

import app
from app.cli.main import cli
from app.web import api, operations
from tests.surface.snapshot import literal

_LIMITS = {
    **dict.fromkeys(("minimum", "minLength", "minItems"), "min"),
    **dict.fromkeys(("maximum", "maxLength", "maxItems"), "max"),
    "exclusiveMinimum": "above",
    "exclusiveMaximum": "below",
}


def _describe(entries, name, schema, document, within=()):
    """Adds a JSON Schema's facts under `name`, and its fields' under `name.field`."""
    facts = entries.setdefault(name, [])
    if (target := schema.get("$ref")) and target not in within:
        found = document
        for key in target.split("/")[1:]:
            found = found[key]
        _describe(entries, name, found, document, (*within, target))
    for option in (options := schema.get("anyOf") or schema.get("oneOf") or ()):
        _describe(entries, name, option, document, within)
    if "enum" in schema or "const" in schema:
        facts += map(literal, schema.get("enum") or [schema["const"]])
    elif not target and not options:
        facts.append(schema.get("type", "any"))
    facts += [f"{word} {schema[key]:.15g}" for key, word in _LIMITS.items() if key in schema]
    facts += [f"{k} {literal(schema[k])}" for k in ("format", "pattern", "default") if k in schema]
    inner = dict(enumerate(schema.get("prefixItems", ()))) | schema.get("properties", {})
    if isinstance(each := schema.get("items", schema.get("additionalProperties")), dict):
        inner["*"] = each
    for key, field in inner.items():
        _describe(entries, f"{name}.{key}", field, document, within)
        entries[f"{name}.{key}"] += ["required"] * (key in schema.get("required", ()))
    facts[:] = dict.fromkeys(facts)


def of_openapi(document):
    surface = {}
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            entries = surface[f"{path} {method.upper()}"] = {}
            inputs = {f"{p['in']} {p['name']}": p for p in operation.get("parameters", ())}
            if body := operation.get("requestBody"):
                inputs["body"] = body | next(iter(body["content"].values()))
            for name, given in inputs.items():
                _describe(entries, name, given["schema"], document)
                entries[name] += ["required"] * given.get("required", False)
            entries["status"] = [code for code in operation["responses"] if code < "300"]
    return surface


def of_commands(command, name="trakt-arm"):
    entries, position = {}, 0
    hints = get_type_hints(command.callback) if command.callback else {}
    for parameter in command.params:
        is_argument = parameter.param_type_name == "argument"
        position += is_argument
        flags = [*parameter.opts, *parameter.secondary_opts]
        schema = TypeAdapter(hints[parameter.name]).json_schema()
        for flag in [f"argument {position}"] if is_argument else flags:
            _describe(entries, flag, schema, schema)
            entries[flag] = [f for f in entries[flag] if f != "null"] + list(_facts(parameter))
    surface = {name: entries}
    for word, inner in getattr(command, "commands", {}).items():
        surface |= of_commands(inner, f"{name} {word}")
    return surface


def _facts(parameter):
    for limit in ("min", "max"):
        if (value := getattr(parameter, limit, None)) is not None:
            yield f"{limit} {value}"
    if parameter.default is not None:
        yield f"default {literal(parameter.default)}"
    variables = parameter.envvar or ()
    yield from (f"env {v}" for v in ([variables] if isinstance(variables, str) else variables))
    if parameter.required:
        yield "required"


def openapi():
    whole = FastAPI()
    whole.include_router(api.router)
    whole.include_router(operations.router)
    return of_openapi(whole.openapi())


def command_line():
    # Some variables are read by hand, where no option declares them.
    source = "".join(p.read_text("utf-8") for p in Path(app.__file__).parent.rglob("*.py"))
    read = re.findall(r'environ(?:\.get\(|\[)"(TRAKT_\w+)"', source)
    environment = {"environment": {variable: ["string"] for variable in read}}
    return of_commands(typer.main.get_command(cli)) | environment


SURFACES = {"openapi": openapi, "command-line": command_line}
