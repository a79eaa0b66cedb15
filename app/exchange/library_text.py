"""The usual complaints of the parsers and of pydantic, as phrases that keep their English."""

import re
from functools import cache

from app.railway.phrases import N_, Phrase, verbatim

_LONGEST = 500
# The first that fits is taken.
_USUAL = (
    # pydantic
    N_("should be a valid number, unable to parse string as a number"),
    N_("should be a valid integer, unable to parse string as an integer"),
    N_("should be a valid integer, got a number with a fractional part"),
    N_("should be a valid boolean, unable to interpret input"),
    N_("should be a valid number"),
    N_("should be a valid integer"),
    N_("should be a valid boolean"),
    N_("should be a valid string"),
    N_("should be a valid dictionary"),
    N_("should be a valid array"),
    N_("should be a valid list"),
    N_("should be a valid tuple"),
    N_("should be a finite number"),
    N_("should be greater than or equal to {limit}"),
    N_("should be less than or equal to {limit}"),
    N_("should be greater than {limit}"),
    N_("should be less than {limit}"),
    N_("should be {choices} or {last}"),
    N_("should be '{value}'"),
    N_("string should have at least 1 character"),
    N_("string should have at least {limit} characters"),
    N_("string should have at most {limit} characters"),
    N_("string should match pattern {pattern}"),
    N_("tuple should have at least 1 item after validation, not {count}"),
    N_("tuple should have at least {limit} items after validation, not {count}"),
    N_("tuple should have at most {limit} items after validation, not {count}"),
    # tomllib
    N_("invalid value"),
    N_("invalid statement"),
    N_("invalid initial character for a key part"),
    N_("invalid date or datetime"),
    N_("invalid hex value"),
    N_("expected '=' after a key in a key/value pair"),
    N_("expected newline or end of document after a statement"),
    N_("expected ']' at the end of a table declaration"),
    N_("expected ']]' at the end of an array declaration"),
    N_('expected "\'"'),
    N_("cannot overwrite a value"),
    N_("cannot declare {key} twice"),
    N_("cannot mutate immutable namespace {key}"),
    N_("cannot redefine namespace {key}"),
    N_("duplicate inline table key {key}"),
    N_("unclosed array"),
    N_("unclosed inline table"),
    N_("unterminated string"),
    N_("illegal character {character}"),
    N_("found invalid character {character}"),
    N_("unescaped '\\' in a string"),
    # csv
    N_("unexpected end of data"),
    N_("'{delimiter}' expected after '\"'"),
    N_("field larger than field limit ({limit})"),
    # json
    N_("Expecting value"),
    N_("Expecting property name enclosed in double quotes"),
    N_("Expecting '{delimiter}' delimiter"),
    N_("Unterminated string starting"),
    N_("Invalid control character"),
    N_("Extra data"),
    # expat
    N_("syntax error"),
    N_("no element found"),
    N_("not well-formed (invalid token)"),
    N_("unclosed token"),
    N_("mismatched tag"),
    N_("duplicate attribute"),
    N_("junk after document element"),
    N_("undefined entity"),
    N_("unbound prefix"),
)


def reworded(text: str) -> Phrase:
    """An unusual complaint stays as the library wrote it."""
    for template in _USUAL if len(text) <= _LONGEST else ():
        if match := _pattern(template).fullmatch(text):
            return Phrase(template, match.groupdict())
    return verbatim(text)


@cache
def _pattern(template: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+)", re.escape(template)))
