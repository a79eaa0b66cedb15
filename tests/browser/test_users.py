import httpx2
from playwright.sync_api import expect

from tests.browser.demo import confirm

PASSWORD = "one of my own"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def refused(page, text):
    page.locator("dialog[open] [data-acts]").click()
    expect(page.locator("dialog .error")).to_contain_text(text)


def shown_once(page):
    page.locator("dialog[open] [data-acts]").click()
    secret = page.locator(".secret").inner_text()
    assert page.evaluate("getSelection().toString()").strip() == secret
    page.keyboard.press("Escape")
    expect(page.locator("dialog")).to_have_count(0)
    assert secret not in page.content()
    return secret


def submit(page, **values):
    for name, value in values.items():
        page.fill(f"[name={name}]", value)
    page.click("button[type=submit]")


def test_a_user_is_added_chooses_a_password_and_is_disabled(demo, visit):
    admin = visit(demo, "admin", "/admin/users")
    press(admin, "Add a user")
    admin.fill("[name=username]", "Иванова")
    refused(admin, "at least one role")
    admin.get_by_label("Station duty officer").check()
    admin.get_by_label("Ясенец").check()
    temporary = shown_once(admin)
    row = admin.locator('#users [data-user="Иванова"]')
    expect(row).to_contain_text("Station duty officerЯсенецtemporary password")

    page = visit(demo, "viewer", "/account")
    press(page, "Sign out")
    page.wait_for_url("**/login*")
    submit(page, username="Иванова", password=temporary)
    page.wait_for_url("**/password")
    submit(page, old_password=temporary, password=PASSWORD, repeated="something else")
    expect(page.get_by_role("alert")).to_contain_text("differ")
    submit(page, old_password=temporary, password=PASSWORD, repeated=PASSWORD)
    page.click("#account")
    expect(page.locator(".facts")).to_contain_text("Ясенец")

    press(admin, "Edit rights: Иванова")
    admin.get_by_label("All, also those added later").check()
    confirm(admin)
    expect(page.locator(".facts")).to_contain_text("All stations")
    press(admin, "Disable the user: Иванова")
    confirm(admin)
    page.wait_for_url("**/login*")
    expect(row).to_contain_text("account disabled")
    press(admin, "Delete the user: Иванова")
    confirm(admin)
    expect(row).to_have_count(0)

    admin.keyboard.press("F10")
    admin.fill("[name=text]", "Иванова")
    press(admin, "Show entries")
    expect(admin.locator(".journal tbody tr")).to_have_count(5)
    with admin.expect_download() as download:
        admin.get_by_role("link", name="CSV").click()
    assert "Deleted the user Иванова." in download.value.path().read_text("utf-8")


def test_a_session_is_ended_and_the_last_administrator_stays(demo, visit):
    desk = visit(demo, "energy", "/account")
    admin = visit(demo, "admin", "/admin/users?user=energy", language="ru")
    expect(admin.locator("#sessions tbody tr")).to_have_count(1)
    press(admin, "Завершить: energy, 127.0.0.1")
    confirm(admin)
    desk.wait_for_url("**/login*")
    admin.fill("#find", "")
    press(admin, "Отключить: admin")
    refused(admin, "последний действующий администратор")


def test_a_user_changes_their_password_and_keeps_a_token(demo, visit):
    page = visit(demo, "maintainer", "/account")
    press(page, "New token")
    page.fill("[name=name]", "<b>metrics</b>")
    page.fill("[name=day]", "2100-01-31")
    headers = {"Authorization": f"Bearer {shown_once(page)}"}
    expect(page.locator("#tokens tbody")).to_contain_text("31/01/2100 23:59:59")

    press(page, "Change the password")
    for name in ("old_password", "new_password", "repeated"):
        page.fill(f"[name={name}]", PASSWORD)
    refused(page, "The present password is wrong.")
    page.fill("[name=old_password]", demo.passwords["maintainer"])
    confirm(page)

    with httpx2.Client(base_url=demo.url, headers=headers, trust_env=False) as script:
        assert script.get("/metrics").status_code == 200
        press(page, "Revoke the token: <b>metrics</b>")
        confirm(page)
        expect(page.locator("#tokens")).to_contain_text("No tokens", use_inner_text=True)
        assert script.get("/metrics").status_code == 401
