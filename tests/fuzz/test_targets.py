"""The targets stay in step with the parsers. `make fuzz` is what searches with them."""

import pytest

from app.plugins import backend_names
from tests.fuzz.targets import TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_takes_its_seeds_and_refuses_rubbish(name):
    run, seeds, _ = TARGETS[name]
    assert {run(seed) for seed in seeds()} == {True}
    assert not run(b"(\xff" * 7)


def test_every_link_has_a_target():
    assert set(backend_names()) <= set(TARGETS)
