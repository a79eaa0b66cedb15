"""Finds the strings that are marked for translation. Run it to list those with no Russian."""

import ast
import re
from pathlib import Path

from app.web.i18n import catalogue

ROOT = Path(__file__).parents[2]
MARKERS = {"phrase", "N_", "_"}
CALL = re.compile(r"""(?<![\w.$])(?:t|_)\(\s*(["'])((?:(?!\1).)+)\1""")


def marked():
    """Each string, with a file that has it."""
    found = {}
    for path in [*ROOT.glob("app/**/*.py"), *ROOT.glob("backends/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            called = isinstance(node, ast.Call) and getattr(node.func, "id", "") in MARKERS
            if called and node.args and isinstance(node.args[0], ast.Constant):
                found[node.args[0].value] = path
    for path in [*ROOT.glob("templates/**/*.html"), *ROOT.glob("static/js/**/*.js")]:
        found |= {match[2]: path for match in CALL.finditer(path.read_text("utf-8"))}
    return {text: str(path.relative_to(ROOT)) for text, path in found.items()}


def untranslated():
    return {text: path for text, path in marked().items() if text not in catalogue("ru")}


if __name__ == "__main__":
    for text, path in untranslated().items():
        print(f"{path}: {text}")
