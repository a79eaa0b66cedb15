"""An hour of the demo section. Whole days are in tests/benchmarks/tracking.py."""

from tests.traffic.accuracy import run


def test_every_event_of_the_timetable_is_tracked_under_its_number():
    score = run(1, seed=1, faults=False)
    assert (score.missed, score.invented, score.phantoms) == ([], [], [])
    assert score.matched > 80


def test_circuit_faults_and_link_losses_cost_under_one_event_in_a_hundred():
    score = run(1, seed=1, faults=True)
    assert score.matched > 80
    assert not score.phantoms
    assert score.share >= 0.99, (score.missed, score.invented)
