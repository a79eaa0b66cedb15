import pytest
from sqlalchemy.exc import IntegrityError

from app.control.orders import DispatchOrder
from app.control.protection import Block
from app.control.records import Stage
from app.control.refusals import Cause
from app.railway.phrases import phrase
from app.storage.journal import Journal, Selection, entry_of


@pytest.fixture
def journal(db):
    return Journal(db)


def block(id, at=0.0, **fields):
    stages = [Stage(status="placed", at=at)]
    return Block(id=id, object="point:1", note="'; --", stages=stages, **fields)


def save(journal, *records):
    journal.save([entry_of(record) for record in records])


def ids(journal, **selection):
    return "".join(r.id for r in journal.page(Selection("block", **selection), 10).records)


def test_a_record_comes_back_whole_and_keeps_its_place(journal):
    first, second = block("a", user="Анна", request_id="r"), block("b")
    save(journal, first, second)
    assert journal.open_records() == [first, second]
    first.open = False
    first.stages.append(Stage(status="lifted", at=9, cause=Cause("x", phrase("{n}", n=1), "y")))
    save(journal, first)
    assert journal.get("a") == journal.requested("Анна", "r") == first
    assert journal.get("c") is journal.requested("Борис", "r") is None
    assert journal.open_records() == [second]
    assert ids(journal) == "ba"


def test_a_batch_is_stored_whole_or_not_at_all(journal):
    with pytest.raises(IntegrityError):
        journal.save([entry_of(block("a")), entry_of(block("b")) | {"body": None}])
    assert ids(journal) == ""


def test_selection_and_paging_follow_the_order_of_entry(journal):
    save(journal, block("a", 30, station="v"), block("b", 10, user="anna"), block("c", 20))
    assert ids(journal, stations=["v"]) == "a"
    assert ids(journal, stations=[]) == ""
    assert ids(journal, user="anna") == "b"
    assert ids(journal, start=20, end=30) == "ca"
    page = journal.page(Selection("block"), 2)
    save(journal, block("d"))
    rest = journal.page(Selection("block"), 1, page.next)
    assert ([r.id for r in page.records + rest.records], rest.next) == (["c", "b", "a"], None)


def test_order_numbers_go_on_from_the_last_entered(journal):
    assert journal.last_order_number() == 0
    stages = [Stage(status="issued", at=0)]
    orders = [
        DispatchOrder(id=str(n), number=n, text="x", addressee="y", stages=stages) for n in (1, 2)
    ]
    save(journal, *orders, block("a"), orders[0])
    assert journal.last_order_number() == 2
