"""Each page once, in a changing size, language and theme. `make tour` is the whole sweep."""

from contextlib import closing
from itertools import cycle, product

from app.web.i18n import LANGUAGES
from tests.browser.tour import BLEMISHES, LOOKS, tour_of
from tests.browser.tour_stops import every_page
from tests.browser.tour_words import untranslated

FLAWED = """
<p style="width: 3em; overflow: hidden; white-space: nowrap">Cut short here</p>
<p>Under</p><p style="margin-top: -2em">Over</p>
<p style="width: 2em; overflow-wrap: anywhere">Dispatcher</p>
<p style="width: 200vw">Сохранить draft</p>
"""


def test_no_page_has_a_blemish(browser, demo):
    with closing(tour_of(browser, demo)) as tour:
        # Swagger UI is not ours, and takes as long to check as five pages that are.
        stops = [stop for stop in every_page() if stop.path != "/docs"]
        for stop, (look, language) in zip(stops, cycle(product(LOOKS, LANGUAGES))):
            tour.visit(stop, language, [look])
    assert tour.faults == []


def test_the_tour_sees_each_kind_of_blemish(browser):
    with browser.new_page() as page:
        page.set_content(FLAWED)
        seen = page.evaluate(BLEMISHES)
    assert set(seen["faults"]) == {
        '"Cut short here" is clipped by p',
        '"Under" overlaps "Over"',
        '"Dispatcher" is broken across lines',
        "html overflows sideways",
        "body overflows sideways",
    }
    assert "Сохранить draft" in untranslated(seen["texts"], "ru")
    assert "Сохранить draft" in untranslated(seen["texts"], "en")
