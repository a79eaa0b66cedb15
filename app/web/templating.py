"""Fills templates in the reader's language and theme. Every value is escaped."""

from functools import cache, partial

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse

from app.railway.phrases import Phrase
from app.resources import TEMPLATES
from app.web.i18n import language_of, say, translator

THEME_COOKIE = "theme"


@cache
def environment(language: str) -> Environment:
    translate = translator(language)

    def gettext(text: str, **values: object) -> str:
        return translate(text).format_map(values)

    templates = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.globals.update(_=gettext, say=partial(say, language=language), language=language)
    return templates


def html(
    connection: HTTPConnection, template: str, status: int = 200, /, **context: object
) -> HTMLResponse:
    theme = "dark" if connection.cookies.get(THEME_COOKIE) == "dark" else "light"
    page = environment(language_of(connection)).get_template(template)
    return HTMLResponse(page.render(context, theme=theme), status)


def error_page(connection: HTTPConnection, status: int, text: Phrase) -> HTMLResponse:
    return html(connection, "error.html", status, message=say(text, language_of(connection)))
