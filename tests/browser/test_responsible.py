"""Responsible commands, with the dispatcher and the supervisor each in a browser of their own."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.demo import click_object, confirm, drawn, type_command

MARKUP = '<img src=x onerror="alert(1)"> & <b>track circuit</b>'


@pytest.fixture(scope="module", autouse=True)
def quiet_line(demo):
    demo.clear_the_line()


def at_the_desk(visit, demo, station):
    page = visit(demo, "dispatcher", f"/dispatcher/{station}")
    expect(page.locator("#control [data-mode=dispatcher]")).to_be_visible()
    demo.api("dispatcher").post(f"/stations/{station}/control").raise_for_status()
    expect(page.locator("#control")).to_contain_text("Controlled by dispatcher")
    return page


def card(page, name):
    return page.locator(f'[data-sequence="{name}"]')


def button(page, words):
    return page.locator(".sequence").get_by_role("button", name=words)


def give_reason(page, reason):
    page.fill("dialog [name=reason]", reason)
    confirm(page)


def newest(demo, name):
    commands = demo.api("dispatcher").get("/desk").json()["commands"]
    return [command for command in commands if command["name"] == name][-1]


def approve_and_send(page, demo, name):
    expect(card(page, name)).to_contain_text("awaiting approval")
    demo.api("supervisor").post(f"/commands/{newest(demo, name)['id']}/approve").raise_for_status()
    button(page, "Send the preliminary").click()
    button(page, "Send the executive").click()


def test_a_point_is_freed_under_a_false_occupancy_with_the_supervisors_approval(demo, visit):
    demo.mishap("false_occupancy", "yasenets", "section:16СП")
    page = at_the_desk(visit, demo, "yasenets")
    supervisor = visit(demo, "supervisor", "/dispatcher/ozerki")
    expect(drawn(page, "section:16СП")).to_have_attribute("data-state", "occupied")
    before = drawn(page, "point:16").get_attribute("data-state")
    wanted, command = ("minus", "16.му") if before == "plus" else ("plus", "16.пу")

    click_object(page, "point:16")
    page.locator("#object-menu .grave", has_text=f"Auxiliary throw to {wanted}").click()
    give_reason(page, MARKUP)

    request = card(supervisor, "Ч.СА")
    for fact in ("Ясенец", "dispatcher", f"Ч.СА → {command}", MARKUP):
        expect(request).to_contain_text(fact)
    expect(request.locator(".subjects")).to_contain_text(re.compile(f"16.*{before}", re.I))
    expect(supervisor.locator(".notice img")).to_have_count(0)
    expect(button(page, "Send the preliminary")).to_be_hidden()
    button(supervisor, "Review").click()
    confirm(supervisor)

    expect(button(page, "Send the preliminary")).to_be_visible()
    spot = button(page, "Send the preliminary").bounding_box()
    button(page, "Send the preliminary").dblclick()
    expect(button(page, "Send the executive")).to_be_visible()
    expect(page.get_by_role("timer")).to_have_text(re.compile(r"^1?\d s left$"))
    page.mouse.click(spot["x"] + spot["width"] / 2, spot["y"] + spot["height"] / 2)
    page.keyboard.press("Enter")
    assert newest(demo, "Ч.СА")["status"] == "armed"

    button(page, "Send the executive").click()
    button(page, f"Send {command}").click()
    expect(drawn(page, "point:16")).to_have_attribute("data-state", wanted)
    expect(button(page, f"Send {command}")).to_be_hidden()
    page.click(".sequence summary")
    expect(page.locator(".sequence details")).to_contain_text("approved · supervisor")
    entry = newest(demo, "Ч.СА")
    assert (entry["reason"], entry["opens_for"], entry["status"]) == (MARKUP, command, "done")


def test_a_sequence_by_keyboard_alone_on_a_station_with_no_plan(demo, visit):
    page = at_the_desk(visit, demo, "v")
    supervisor = visit(demo, "supervisor", "/shift")

    type_command(page, "Н.ЗСз")
    expect(page.locator("dialog [name=reason]")).to_be_focused()
    page.keyboard.type("Work on the points")
    page.keyboard.press("Enter")
    expect(button(supervisor, "Review")).to_be_visible()
    supervisor.keyboard.press("Alt+Y")
    expect(supervisor.locator("dialog")).to_contain_text("Work on the points")
    supervisor.keyboard.press("Enter")

    expect(button(page, "Send the preliminary")).to_be_visible()
    page.keyboard.press("Alt+P")
    expect(button(page, "Send the executive")).to_be_visible()
    page.keyboard.press("Alt+X")
    expect(drawn(page, "locking:Н")).to_have_attribute("data-state", "locked")
    expect(card(supervisor, "Н.ЗСз").locator(".standing")).to_have_text("done")


def test_an_auxiliary_throw_is_guided_where_no_lamp_shows_its_window(demo, visit):
    page = at_the_desk(visit, demo, "v")
    expect(drawn(page, "point:30")).to_have_attribute("data-state", "plus")
    click_object(page, "point:30")
    page.locator("#object-menu").get_by_text("Auxiliary throw to minus").click()
    give_reason(page, "False occupancy")
    approve_and_send(page, demo, "Ч.СА")
    button(page, "Send 30.му").click()
    expect(drawn(page, "point:30")).to_have_attribute("data-state", "minus")


def test_a_dark_lamp_does_not_pass_for_what_it_means_when_lit(demo, visit):
    page = at_the_desk(visit, demo, "ozerki")
    type_command(page, "Н.СА")
    expect(page.locator("dialog .subjects b")).to_have_text("Lamp dark")


def test_a_card_keeps_its_place_when_the_one_above_it_ends(demo, visit):
    page = at_the_desk(visit, demo, "yasenets")
    for name in ("Ч.ВСп", "ЧБ.ВСп"):
        type_command(page, name)
        give_reason(page, "The signal will not clear")
        expect(card(page, name)).to_be_visible()
    expect(card(page, "Ч.ВСп").locator(".subjects")).to_be_visible()
    top = card(page, "ЧБ.ВСп").bounding_box()["y"]

    page.keyboard.press("Alt+C")
    expect(card(page, "Ч.ВСп").locator(".standing")).to_have_text("cancelled")
    assert card(page, "ЧБ.ВСп").bounding_box()["y"] == top
    button(page, "Cancel the command").click()
    expect(card(page, "Ч.ВСп")).to_have_count(0)


def test_the_supervisor_refuses_and_the_dispatcher_cancels(demo, visit):
    page = at_the_desk(visit, demo, "yasenets")
    supervisor = visit(demo, "supervisor", "/dispatcher")
    for who, words in ((supervisor, "Refuse the command"), (page, "Cancel the command")):
        type_command(page, "Н.ВСп")
        give_reason(page, "The signal will not clear")
        button(who, words).click()
        for each in (page, supervisor):
            expect(card(each, "Н.ВСп").locator(".standing")).to_have_text("cancelled")
        stages = [stage["status"] for stage in newest(demo, "Н.ВСп")["stages"]]
        assert stages == ["awaiting_approval", "cancelled"]


def test_artificial_release_leads_through_marking_to_the_group_command(demo, visit):
    page = at_the_desk(visit, demo, "yasenets")
    guide = page.locator("[data-panel=release]")

    type_command(page, "14.СПир ГРИ")
    confirm(page)
    guide.get_by_text("Mark another").click()
    page.select_option("dialog select", "НП.БПир")
    confirm(page)
    expect(guide.locator(".subjects li")).to_have_count(2)
    guide.get_by_text("Request the release").click()
    give_reason(page, "The route did not release")
    expect(card(page, "ГРИ").locator(".subjects")).to_contain_text("14СП")
    approve_and_send(page, demo, "ГРИ")

    expect(drawn(page, "section:14СП")).to_have_attribute("data-state", "free")
    expect(guide).to_be_hidden()
