"""Column types that hold the same values on PostgreSQL as on SQLite."""

import re

import sqlalchemy as sa

_UNFIT = re.compile("[\0\ud800-\udfff\uffff]")
_ESCAPED = re.compile("\uffff([0-9a-f]{4})")


class _EscapedText(sa.TypeDecorator[str]):
    """PostgreSQL refuses NUL, so it is kept as the noncharacter U+FFFF and four digits."""

    impl = sa.Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: sa.Dialect) -> str | None:
        return value and _UNFIT.sub(lambda found: f"\uffff{ord(found[0]):04x}", value)

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> str | None:
        if value and "\uffff" in value:
            return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), value)
        return value


Text = sa.Text().with_variant(_EscapedText(), "postgresql")
# 64 bits on both. SQLite numbers rows only in a column that is declared INTEGER.
Integer = sa.Integer().with_variant(sa.BigInteger(), "postgresql")
