"""Boolean expressions over names: `a & !(b | "odd name")`."""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from app.railway.phrases import Phrase, one_of, phrase

_TOKEN = re.compile(r'\s*(?:([&|!()])|"([^"]+)"|([^\s&|!()"]+)|(\S))')
_MAX_DEPTH = 40


class ExpressionError(ValueError):
    pass


@dataclass(frozen=True, slots=True)
class Not:
    term: "Expression"


@dataclass(frozen=True, slots=True)
class AllOf:
    terms: tuple["Expression", ...]


@dataclass(frozen=True, slots=True)
class AnyOf:
    terms: tuple["Expression", ...]


Expression: TypeAlias = str | Not | AllOf | AnyOf


def holds(expression: Expression, on: Container[str]) -> bool:
    if isinstance(expression, str):
        return expression in on
    if isinstance(expression, Not):
        return not holds(expression.term, on)
    combine = all if isinstance(expression, AllOf) else any
    return combine(holds(term, on) for term in expression.terms)


def names_in(expression: Expression) -> tuple[str, ...]:
    if isinstance(expression, str):
        return (expression,)
    if isinstance(expression, Not):
        return names_in(expression.term)
    return tuple(name for term in expression.terms for name in names_in(term))


def renamed(expression: Expression, names: Mapping[str, str]) -> Expression:
    if isinstance(expression, str):
        return names[expression]
    if isinstance(expression, Not):
        return Not(renamed(expression.term, names))
    return type(expression)(tuple(renamed(term, names) for term in expression.terms))


def parse(text: str) -> Expression:
    parser = _Parser(text)
    expression = parser.any_of(0)
    if parser.tokens:
        raise parser.expected(one_of("&|"))
    return expression


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = list(_TOKEN.finditer(text.rstrip()))[::-1]

    def any_of(self, depth: int) -> Expression:
        terms = [self.all_of(depth)]
        while self.take("|"):
            terms.append(self.all_of(depth))
        return terms[0] if len(terms) == 1 else AnyOf(tuple(terms))

    def all_of(self, depth: int) -> Expression:
        terms = [self.term(depth)]
        while self.take("&"):
            terms.append(self.term(depth))
        return terms[0] if len(terms) == 1 else AllOf(tuple(terms))

    def term(self, depth: int) -> Expression:
        if depth > _MAX_DEPTH:
            raise ExpressionError(phrase("it is nested more than {limit} deep", limit=_MAX_DEPTH))
        if self.take("!"):
            return Not(self.term(depth + 1))
        if self.take("("):
            inner = self.any_of(depth + 1)
            if not self.take(")"):
                raise self.expected(")")
            return inner
        if self.tokens and (name := self.tokens[-1][2] or self.tokens[-1][3]):
            self.tokens.pop()
            return name
        raise self.expected(phrase("a name"))

    def take(self, operator: str) -> bool:
        found = bool(self.tokens) and self.tokens[-1][1] == operator
        if found:
            self.tokens.pop()
        return found

    def expected(self, what: Phrase | str) -> ExpressionError:
        if not self.tokens:
            return ExpressionError(phrase("expected {what} at the end", what=what))
        token = self.tokens[-1]
        column = token.end() - len(token[0].lstrip()) + 1
        return ExpressionError(
            phrase("expected {what} at character {column}", what=what, column=column)
        )
