"""The loop Липки, with one slip or change at a time."""

from tests.web.gateway import small_project

TS, TU, PLAN = (f"stations/lipki/{name}" for name in ("ts.csv", "tu.csv", "plan.toml"))
SETTINGS = "project.toml"


def edited(*edits):
    """Each edit is a path, an old text and a new one."""
    files = small_project("127.0.0.1:47001", "127.0.0.1:47002")
    for path, old, new in edits:
        assert old in files[path]
        files[path] = files[path].replace(old, new, 1)
    return files
