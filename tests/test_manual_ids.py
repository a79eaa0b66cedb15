import re
from pathlib import Path

TESTS = Path(__file__).parent


def test_every_test_that_the_manual_names_exists():
    manual = (TESTS.parent / "docs/testing.md").read_text("utf-8")
    named = re.findall(r"`(?:tests/)?([\w/]+\.py)::(\w+)`", manual)
    assert len(named) == manual.count("::") > 0
    sources = {file: (TESTS / file).read_text("utf-8") for file, _ in named}
    assert [(file, name) for file, name in named if f"\ndef {name}(" not in sources[file]] == []
