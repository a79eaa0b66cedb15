"""Station В behind a line set, over pseudo-terminals."""

import shutil

import pytest
import tomlkit
from playwright.sync_api import expect

from app.cli.demo import DEMO_PROJECT
from backends.conformance import Places
from tests.browser.demo import Demo
from tests.cli.shell import call


def start(folder):
    project, data, places = folder / "project", folder / "data", Places(folder)
    shutil.copytree(DEMO_PROJECT, project)
    settings = tomlkit.parse((project / "project.toml").read_text("utf-8"))
    settings["stations"] = [{**s, "link": "neman"} for s in settings["stations"] if s["id"] == "v"]
    settings["links"] = {"neman": {"backend": "neman", "ports": [places.serial(), places.serial()]}}
    del settings["lines"]
    (project / "project.toml").write_text(tomlkit.dumps(settings), "utf-8")
    (project / "timetable.csv").unlink()
    loaded = call("project", "load", project, "--data", data)
    assert loaded.status == 0, loaded.err
    (data / "DEMO").touch()
    return Demo(data)


@pytest.fixture
def demo(tmp_path):
    running = start(tmp_path)
    yield running
    running.stop()


def test_the_matrix_shows_a_failed_block_and_the_change_over(demo, visit):
    page = visit(demo, "maintainer", "/maintainer/equipment?station=v")
    active = page.locator('[data-set][data-active="true"]')
    expect(active.locator('[data-block][data-condition="good"]')).to_have_count(28)
    expect(page.get_by_text("Modules, buses and USO")).to_be_hidden()
    demo.mishap("module", "v", "24ТС")
    place = active.locator("tbody tr").nth(1).locator("td").nth(3)
    expect(place).to_have_text("24ТС✕")
    expect(page.locator("#changeover")).to_contain_text("by the 11 s rule")
    expect(active).to_have_attribute("data-set", "set B")
    demo.mishap("kp", "v")
    expect(page.locator('[data-block][data-condition="unknown"]')).to_have_count(28)
