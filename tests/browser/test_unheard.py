"""Screens on a server with no desk of its own, while the keeper comes and goes."""

from contextlib import ExitStack

from playwright.sync_api import expect

from tests.web.beside import railway, standby_of
from tests.web.server import PASSWORD, Server, answer


def test_a_standby_shows_trains_and_the_desk_only_while_it_hears_the_keeper(tmp_path, visit):
    with Server(tmp_path) as keeper, standby_of(keeper) as standby:
        client = keeper.take("lipki")
        for server in (keeper, standby):
            server.show("lipki", "2.П")
        answer(client.post("stations/lipki/trains", json={"object": "section:2П", "number": "21"}))
        standby.passwords = {"dispatcher": PASSWORD}
        page = visit(standby, "dispatcher", "/dispatcher/lipki")
        for keepers in ({"": keeper.url}, {}, {"": keeper.url}):
            standby.duty.keepers, heard = keepers, bool(keepers)
            expect(page.locator('[data-number="21"]')).to_have_count(int(heard))
            expect(page.locator("#unheard")).to_be_visible(visible=not heard)
            expect(page.locator("#control").get_by_text("Controlled by")).to_have_count(int(heard))
            expect(page.locator("#alarm-indicator", has_text="?")).to_have_count(int(not heard))
        expect(page.locator("#offline")).to_be_hidden()


def test_a_web_node_names_the_zone_that_does_not_answer(tmp_path, visit):
    with ExitStack() as stack:
        west, east, node = railway(tmp_path, stack)
        east.show("v", "1/3.мк")
        node.duty.keepers.pop("west")
        node.passwords = {"dispatcher": PASSWORD}
        page = visit(node, "dispatcher", "/alarms")
        expect(page.locator("#unheard")).to_contain_text("No answer from zones: west.")
        expect(page.locator("#alarms")).to_contain_text("Станция В")
        expect(page.locator("#alarm-indicator")).to_contain_text("+?")
        node.duty.keepers["west"] = west.url
        expect(page.locator("#unheard")).to_be_hidden()
