"""A plan as plan.toml, one entry to a line, so that a change to the track is a small difference."""

import json
import re

from app.railway.plan import Plan

_BARE_KEY = re.compile(r"[A-Za-z_][A-Za-z0-9_-]*")


def plan_text(plan: Plan) -> str:
    """Reads back as an equal plan. Defaults are left out."""
    lists = plan.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return "\n".join(
        "".join([f"{name} = [\n", *(f"    {_value(entry)},\n" for entry in entries), "]\n"])
        for name, entries in lists.items()
    )


def _value(value: object) -> str:
    if isinstance(value, dict):
        pairs = (f"{_key(key)} = {_value(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    # JSON's strings are TOML's too, but for this one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(key: str) -> str:
    return key if _BARE_KEY.fullmatch(key) else _value(key)
