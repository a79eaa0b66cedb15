import random

from app.railway.impulses import Bits, Impulses, Inputs
from app.railway.picture import Change, Picture
from tests.railway.stations import showing, station

MODEL = station("3.П Н.ПУз 1.пк 1.мк")
ALL_UNKNOWN = dict.fromkeys(["section:3П", "approach:Н", "point:1"], ("unknown", ()))


def heard(*on):
    return MODEL.table.decode(MODEL.table.encode(on))


def test_it_starts_stale():
    picture = Picture(MODEL)
    assert (picture.fresh, picture.states, picture.roles("point:1")) == (False, ALL_UNKNOWN, None)
    assert picture.apply(None) is None


def test_a_change_names_only_what_changed():
    picture = showing(MODEL, "1.пк 3.П")
    change = picture.apply(heard("1.мк", "3.П"))
    assert change == Change(["1.мк"], ["1.пк"], {"point:1": ("minus", ())}, whole=False)
    assert picture.apply(heard("1.мк", "3.П")) is None


def test_going_stale_leaves_nothing_of_the_old_picture():
    picture = showing(MODEL, "1.пк")
    change = picture.apply(None)
    assert (change.whole, change.objects) == (True, ALL_UNKNOWN)
    assert (picture.fresh, picture.on, picture.states) == (False, set(), ALL_UNKNOWN)
    assert not picture.shows("approach:Н", "free")


def test_returning_with_the_same_impulses_restores_every_state():
    picture = showing(MODEL, "1.пк")
    before = dict(picture.states)
    picture.apply(None)
    assert picture.apply(heard("1.пк")) == Change(["1.пк"], [], before, whole=True)


def test_an_object_with_any_impulse_unreported_is_unknown():
    picture = showing(MODEL, "1.пк")
    change = picture.apply(MODEL.table.decode(Inputs(Bits(0b100, 3))))
    assert (change.whole, change.objects) == (True, {"point:1": ("unknown", ())})
    assert (picture.unknown, picture.state("section:3П")) == ({"1.мк"}, "free")


def test_an_object_that_does_not_exist_is_unknown():
    picture = showing(MODEL)
    assert (picture.state("point:9"), picture.roles("point:9")) == ("unknown", None)


def test_the_picture_never_depends_on_its_history():
    rng, picture = random.Random(1), Picture(MODEL)
    followed = dict(picture.states)
    for _ in range(500):
        known = rng.choice([15, 15, 15, rng.getrandbits(4)])
        impulses = None if rng.random() < 0.1 else Impulses(rng.getrandbits(4) & known, known)
        if change := picture.apply(impulses):
            followed |= change.objects
        afresh = Picture(MODEL)
        afresh.apply(impulses)
        assert followed == picture.states == afresh.states
        assert (picture.on, picture.unknown) == (afresh.on, afresh.unknown)
