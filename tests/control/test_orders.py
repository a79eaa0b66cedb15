import pytest

from app.control.orders import DispatchOrder
from tests.control.shift import DISPATCHER, NEXT_OPERATOR, OPERATOR, VIEWER, refused


def issue(shift, user=DISPATCHER, **fields):
    order = DispatchOrder(**{"text": "Close track 2", "addressee": "operator", **fields})
    return shift.do(shift.desk.orders.issue, user, order)


def accept(shift, user, order, by=""):
    shift.do(shift.desk.orders.accept, user, order, by)


def test_numbers_and_open_orders_carry_on_after_a_restart(shift):
    issue(shift)
    accept(shift, OPERATOR, issue(shift))
    shift.restart()
    issue(shift)
    assert [order.number for order in shift.desk.book.open(DispatchOrder)] == [1, 3]


def test_only_the_addressee_accepts_and_only_once(shift):
    order = issue(shift, station="lipki")
    with refused("not_yours"):
        accept(shift, NEXT_OPERATOR, order)
    accept(shift, OPERATOR, order)
    with refused("already_over"):
        accept(shift, OPERATOR, order)
    assert shift.outcome(order) == "accepted"


def test_an_order_to_a_station_is_for_its_operator(shift):
    order = issue(shift, station="lipki", addressee="ДСП Липки")
    accept(shift, NEXT_OPERATOR, order)
    assert order.stages[-1].comment == "next"


def test_the_dispatcher_enters_an_acceptance_by_radio(shift):
    order = issue(shift, addressee="Driver of 2001")
    with refused("name_required"):
        accept(shift, DISPATCHER, order)
    accept(shift, DISPATCHER, order, "the driver")
    assert shift.journal.get(order.id).stages[-1].comment == "the driver"


def test_a_correction_is_a_further_order_and_erases_nothing(shift):
    issue(shift)
    issue(shift, text="Close track 1", corrects=1)
    assert [(o.text, o.status, o.corrects) for o in shift.journal.records(DispatchOrder)] == [
        ("Close track 2", "corrected", None),
        ("Close track 1", "issued", 1),
    ]


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"user": VIEWER}, "no_right"),
        ({"user": OPERATOR}, "no_right"),
        ({"text": " "}, "text_required"),
        ({"addressee": ""}, "text_required"),
        ({"corrects": 1}, "unknown_order"),
        ({"station": "nowhere"}, "unknown_station"),
    ],
)
def test_a_bad_order_takes_no_number(shift, fields, reason):
    with refused(reason):
        issue(shift, **fields)
    assert issue(shift).number == 1
