"""Whatever way the archive is read, it gives what the live system showed."""

from contextlib import closing

from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.web.recording import STALE_AFTER, Recording, seconds

# Eighths of a second are exact both as floats and as milliseconds.
PAUSE = 0.125
HEAR = st.tuples(st.just("hear"), st.integers(0, 63), st.sampled_from([6, 6, 6, 3]))
STEPS = st.one_of(
    HEAR,
    st.tuples(st.just("burst"), st.lists(st.integers(0, 63), min_size=2, max_size=4)),
    st.tuples(st.just("wait"), st.sampled_from([0.5, 2, STALE_AFTER + 1])),
    st.tuples(st.just("restart"), st.sampled_from([2 * PAUSE, 30]), st.sampled_from([None, 0, 1])),
)
SHOWN = ("fresh", "impulses", "unknown", "objects")
EVERYTHING = [
    ("hear", 0b001001, 6),
    ("hear", 0b100110, 3),
    ("wait", STALE_AFTER + 1),
    ("burst", [1, 2, 0b010101]),
    ("restart", 30, 1),
    ("hear", 0b010101, 6),
    ("restart", 2 * PAUSE, None),
    ("hear", 0b001011, 6),
]


def act_out(recording, steps):
    """The live state at an instant after each step, and None for one while the server was down."""
    seen = []
    for step, *values in steps:
        recording.wait(PAUSE)
        if step == "restart":
            down, table = values
            seen.append((recording.now.wall + down / 2, None))
            if table is not None:
                recording.publish(table)
            recording.restart(down)
        elif step == "burst":
            for value in values[0]:
                recording.hear(value)
        else:
            getattr(recording, step)(*values)
        seen.append((recording.now.wall, recording.live()))
        recording.wait(PAUSE)
        seen.append((recording.now.wall, recording.live()))
    return seen


def essence(state):
    """In a gap the objects may be those of any version, but none has a state."""
    if state is None or not state["fresh"]:
        objects = state["objects"].values() if state else ()
        assert all(each["state"] == "unknown" and not each["flags"] for each in objects)
        return None
    objects = {key: (o["state"], list(o["flags"])) for key, o in state["objects"].items()}
    return set(state["impulses"]), set(state["unknown"]), objects


def fold_frames(frames, at):
    for frame in (frame for frame in frames if seconds(frame["at"]) <= at):
        if frame["type"] == "snapshot":
            state = {key: frame[key] for key in SHOWN}
        else:
            state["impulses"] = {*state["impulses"], *frame["on"]} - {*frame["off"]}
            state["objects"] = state["objects"] | frame["objects"]
    return state


def in_gap(gaps, at):
    return any(seconds(gap["from"]) <= at < seconds(gap["to"]) for gap in gaps)


def fold_history(pages, at):
    """The impulses that are on, or None in a gap."""
    if any(in_gap(page["gaps"], at) for page in pages):
        return None
    on = set(pages[0]["initial"] or ())
    for item in (item for page in pages for item in page["items"]):
        if seconds(item["at"]) <= at:
            (on.add if item["value"] else on.discard)(item["name"])
    return on


@settings(max_examples=20, deadline=None)
@given(st.lists(STEPS, min_size=4, max_size=12), st.integers(0, 8), st.integers(1, 6))
@example(EVERYTHING, 0, 1)
def test_the_replayed_state_equals_the_live_one(tmp_path_factory, steps, skipped, limit):
    with closing(Recording(tmp_path_factory.mktemp("replay"))) as recording:
        seen = act_out(recording, steps)
        seen = seen[min(skipped, len(seen) - 1) :]
        recording.wait(PAUSE)
        interval = {"start": seen[0][0], "end": recording.now.wall}
        frames = recording.get("replay", stations="v", **interval)["frames"]
        gaps = recording.get("replay/timeline", stations="v", **interval)["gaps"]
        whole, paged = recording.pages(**interval), recording.pages(**interval, limit=limit)
        for key in ("items", "gaps"):
            assert [each for page in paged for each in page[key]] == whole[0][key]
        for at, state in seen:
            live = essence(state)
            assert essence(recording.get("stations/v/state", at=at)) == live
            assert essence(fold_frames(frames, at)) == live
            assert fold_history(paged, at) == (live and live[0])
            assert in_gap(gaps, at) == (live is None)
