"""What `make fuzz` has found in the API. Each once gave a traceback."""

import json

import pytest

from tests.web.server import refusal

HALF = "\ud800"


@pytest.mark.parametrize(
    ("method", "path", "body"),
    [
        ("POST", "draft/plans", {"id": "new", "name": "x", "seen": {"x": HALF}}),
        ("POST", "draft/project/preview", {"content": {"name": HALF}}),
        ("PUT", "draft/tables/lipki/ts.csv", {"content": {HALF: []}}),
    ],
)
def test_half_a_character_is_malformed_anywhere_in_a_body(shared, method, path, body):
    headers = {"Content-Type": "application/json"}
    response = shared["admin"].request(method, path, content=json.dumps(body), headers=headers)
    assert refusal(response) == (422, "malformed")
