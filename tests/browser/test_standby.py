"""A pair of real servers under two host names, as the people at the screens see it."""

from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.browser.demo import click_object, confirm, drawn, sign_in, wait_until_ready
from tests.cluster.topology import HOSTS, Topology
from tests.web.server import PASSWORD


class TwoHosts(Topology):
    """Under one host name the servers would share a cookie, whatever their ports."""

    def _build(self):
        super()._build()
        b = self["b"]
        b.client.base_url = b.url = b.url.replace(HOSTS["a"], HOSTS["b"])
        b.arguments += f"--host={HOSTS['b']}", f"--url={b.url}"


@pytest.fixture
def pair(tmp_path):
    with TwoHosts(tmp_path) as topology:
        yield topology


def screen(browser, node, user, path):
    page = browser.new_page(viewport={"width": 1600, "height": 900})
    page.context.add_cookies([{"name": "lang", "value": "en", "url": node.url}])
    sign_in(page, SimpleNamespace(url=node.url, passwords={user: PASSWORD}), user, path)
    return page


def test_screens_outlive_the_active_server_and_then_the_database(browser, pair):
    first, second = pair.heal()
    with (
        pair.logs_on_failure(),
        screen(browser, first, "dispatcher", "/dispatcher/v") as page,
        screen(browser, second, "maintainer", "/maintainer/servers") as maintainer,
    ):
        server = page.locator('#health [data-part="server"]')
        expect(server).to_have_text(f"{first.name}: active server")
        with page.expect_response("**/stations/v/control") as taken:
            page.get_by_role("button", name="Take control").click()
        assert taken.value.ok

        first.kill()
        expect(page).to_have_url(f"{second.url}/dispatcher/v")
        wait_until_ready(page)
        expect(server).to_have_text(f"{second.name}: active server")
        expect(page.get_by_text("No standby")).to_be_visible()
        expect(page.locator("#control")).to_contain_text("dispatcher")
        point = drawn(page, "point:1/3")
        expect(point).to_have_attribute("data-state", "plus")
        click_object(page, "point:1/3")
        page.click('[data-action="1/3.му"]')
        confirm(page)
        expect(point).to_have_attribute("data-state", "minus")

        pair.postgres.kill()
        expect(page.locator("#lapsed")).to_be_visible()
        expect(page.get_by_text("No database")).to_be_visible()
        maintainer.click("#sole")
        maintainer.check("[name=off]")
        confirm(maintainer)
        expect(server).to_have_text(f"{second.name}: sole server")
        expect(page.locator("#lapsed")).to_be_hidden()
