"""A few seeds of the whole-system simulation. `make soak` runs thousands."""

import os
import subprocess
import sys
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

from tests.soak.planted import PLANTED
from tests.soak.run import command, run
from tests.soak.totals import lacking
from tests.soak.truth import Violation

SEEDS = range(1, 9)
SPARE_SEEDS = 30


@cache
def outcome(seed):
    world = run(seed)
    return world.totals, world.digest.hexdigest()


def test_a_few_seeds_pass_and_are_eventful():
    assert not lacking(sum((outcome(seed)[0] for seed in SEEDS), Counter()))


def test_a_seed_repeats_in_a_process_with_other_hashes():
    printed = subprocess.run(
        [sys.executable, "-m", "tests.soak", "--seeds", "1", "--first", "2"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": "12345"},
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    assert outcome(2)[1] in printed


@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_fault_is_caught(name):
    """A change to the product may turn a seed's story elsewhere. The next ones then stand in."""
    plant = PLANTED[name]
    for seed in range(plant.seed, plant.seed + SPARE_SEEDS):
        try:
            with plant.patched():
                run(seed)
        except Violation as violation:
            assert command(seed) in violation.__notes__[0]
            if str(violation).startswith(plant.rule):
                return
    pytest.fail(f"No seed showed that it breaks the rule: {plant.rule}")
