"""What an import would change, as the command line prints it."""

from collections.abc import Iterator, Sequence


def change_lines(changes: Sequence[tuple[str, str, str]]) -> Iterator[str]:
    """Each is a name, what it was and what it becomes. Empty stands for not there."""
    yield f"Changes ({len(changes)}):" if changes else "Nothing has changed."
    for name, before, after in changes:
        mark = "~" if before and after else "+" if after else "-"
        yield f"  {mark} {name}: {' -> '.join(filter(None, (before, after)))}"
