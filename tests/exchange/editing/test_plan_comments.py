import tomllib

from app.exchange.editing.plan_comments import rewritten
from app.railway.plan import Plan

OLD = """# Heading
nodes = [
  # West
  { id = "a#1", at = [0, 0] },
  { id = "b", at = [1, 0] }, # East
]

# Words
[[labels]]
text = 'no # comment'
at = [0, 1]
# The end
"""


def test_comments_stay_with_their_entries():
    data = tomllib.loads(OLD)
    data["nodes"].insert(1, {"id": "new", "at": [5, 5]})
    assert rewritten(OLD, Plan(**data)).splitlines() == [
        "# Heading",
        "nodes = [",
        "    # West",
        '    { id = "a#1", at = [0, 0] },',
        '    { id = "new", at = [5, 5] },',
        "    # East",
        '    { id = "b", at = [1, 0] },',
        "]",
        "",
        "labels = [",
        "    # Words",
        '    { text = "no # comment", at = [0, 1] },',
        "]",
        "# The end",
    ]


def test_comments_outlive_their_entries():
    assert rewritten(OLD, Plan()) == "# Heading\n# West\n# East\n# Words\n# The end\n"
