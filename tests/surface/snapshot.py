"""A surface as text, and which changes to it would break a script.

A surface has sections, such as routes or commands. Each has entries, such as parameters, and an
entry has facts: the types and values that it takes, its limits, its default, and `required`.
"""

import json
from pathlib import Path

_LIMITS = {"min": float.__le__, "above": float.__le__, "max": float.__ge__, "below": float.__ge__}
"""Whether a new limit allows as much as an old one."""
_DEMANDS = {"required", "pattern", "format", *_LIMITS}


def literal(value):
    return json.dumps(value, ensure_ascii=False, default=str).replace(";", r"\u003b")


def path_of(name):
    return Path(__file__).with_name(f"{name}.txt")


def text_of(surface):
    lines = []
    for section, entries in sorted(surface.items()):
        lines.append(section)
        lines += [f"  {name}: {'; '.join(facts)}" for name, facts in sorted(entries.items())]
    return "\n".join(lines) + "\n"


def read(text):
    surface = {}
    for line in text.splitlines():
        if line.startswith(" "):
            name, _, facts = line.strip().partition(": ")
            surface[next(reversed(surface))][name] = facts.split("; ")
        else:
            surface[line] = {}
    return surface


def breaks(old, new):
    """In words. An addition is none, unless it is required."""
    found = [f"{section} is gone" for section in old if section not in new]
    for section in (section for section in old if section in new):
        before, after = old[section], new[section]
        found += [f"{section}: {name} is gone" for name in before if name not in after]
        for name, facts in after.items():
            parent = name.rpartition(".")[0]
            if name in before:
                found += [f"{section}: {name} {how}" for how in _narrowed(before[name], facts)]
            elif "required" in facts and (not parent or parent in before):
                found.append(f"{section}: {name} is new and required")
    return found


def _narrowed(before, after):
    for fact in before:
        if _kind(fact) not in _DEMANDS and not _wider(fact).intersection(after):
            yield f"has lost {fact}"
    for fact in after:
        if _kind(fact) in _DEMANDS and not any(_allows(fact, old) for old in before):
            yield f"now has {fact}"


def _kind(fact):
    return fact.split()[0]


def _wider(fact):
    if fact.startswith('"'):
        return {fact, "string", "any"}
    if " " in fact:
        return {fact}
    return {fact, "any", "number" if fact == "integer" else fact}


def _allows(new, old):
    if _kind(new) == _kind(old) and _kind(new) in _LIMITS:
        return _LIMITS[_kind(new)](float(new.split()[1]), float(old.split()[1]))
    return new == old


def refresh(path, surface):
    """Writes the snapshot, or else gives the breaks."""
    found = breaks(read(path.read_text("utf-8")), surface) if path.exists() else []
    if not found:
        path.write_text(text_of(surface), "utf-8")
    return found
