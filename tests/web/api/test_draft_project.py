from tests.web.server import answer, refusal

PROJECT, TABLES = "draft/project", "draft/tables/lipki"


def opened(server, route, **query):
    return answer(server["admin"].get(route, params=query))


def preview(server, route, content):
    return answer(server["admin"].post(f"{route}/preview", json={"content": content}))


def save(server, route, file, **more):
    body = {"content": file["content"], "seen": file["seen"], **more}
    return server["admin"].put(route, json=body)


def errors(found):
    return {tuple(p["place"]): p["message"] for p in found["problems"] if p["error"] and p["place"]}


def changes(server):
    return {change["path"]: change["change"] for change in opened(server, "draft")["changes"]}


def test_a_backend_declares_its_form(shared):
    options = opened(shared, PROJECT)["backends"]["trakt"]["properties"]
    assert options["bit_order"]["enum"] == ["lsb", "msb"]


def test_problems_come_with_their_fields_and_the_section_is_still_drawn(shared):
    content = opened(shared, PROJECT)["content"]
    content["links"]["main"] |= {"listen": ["nowhere"], "rate": {"count": 0}}
    content["stations"][0]["name"] = "<b>Липки</b>"
    content["stations"][1]["address"] = content["stations"][0]["address"]
    del content["stations"][1]["name"]
    content["lines"] = [{"from": "lipki:Ясенец", "to": "v:W"}]
    found = preview(shared, PROJECT, content)
    assert set(errors(found)) == {
        ("links", "main", "listen", 0),
        ("links", "main", "rate", "count"),
        ("stations", 1, "address"),
        ("stations", 1, "name"),
        ("lines", 0, "to"),
    }
    assert "&lt;b&gt;Липки" in found["overview"] and "<b>" not in found["overview"]
    assert "lipki:Ясенец" in found["boundaries"]
    assert changes(shared) == {}


def test_a_station_comes_with_a_table_and_goes_with_its_files_only_when_told(server):
    file = opened(server, PROJECT)
    file["content"]["stations"] = [{"id": "new", "name": "Новая", "link": "main", "address": 1}]
    answer(save(server, PROJECT, file, removed=["v"]))
    assert changes(server) == {
        "project.toml": "changed",
        "stations/new/ts.csv": "added",
        "stations/v/ts.csv": "removed",
        "stations/v/tu.csv": "removed",
    }


def test_a_station_that_another_has_just_edited_is_not_removed(server):
    file, table = opened(server, PROJECT), opened(server, f"{TABLES}/ts.csv")
    table["content"]["rows"].pop()
    answer(save(server, f"{TABLES}/ts.csv", table))
    del file["content"]["stations"][0]
    assert refusal(save(server, PROJECT, file, removed=["lipki"])) == (409, "edited_meanwhile")
    assert changes(server) == {"stations/lipki/ts.csv": "changed"}


def test_a_table_is_read_and_checked_before_it_is_saved(shared):
    file = opened(shared, f"{TABLES}/ts.csv", line=3)
    assert file["place"] == ["rows", 1]
    file["content"]["rows"][1][0] = "0"
    found = preview(shared, f"{TABLES}/ts.csv", file["content"])
    assert list(errors(found)) == [("rows", 1)]
    assert (found["impulses"][0]["name"], found["impulses"][0]["object"]) == ("1.пк", "point:1")
    assert refusal(shared["admin"].get("draft/tables/nowhere/ts.csv")) == (404, "unknown_station")


def test_an_expression_is_faulted_at_its_role_and_character(shared):
    objects = [{"id": "lamp:x", "roles": {"on": "1.пк & | 1.мк"}}]
    found = errors(preview(shared, f"{TABLES}/plan.toml", {"objects": objects}))
    assert found["objects", 0, "roles", "on"].endswith("expected a name at character 8")


def test_a_broken_or_missing_project_file_stops_no_page(server):
    for text in ("name = ", "stations = [1]\nlinks = 2", None):
        body = {"text": text, "seen": opened(server, "draft")["seen"]}
        answer(server["admin"].put("draft/files/project.toml", json=body))
        assert preview(server, PROJECT, opened(server, PROJECT)["content"])["problems"]
        table = opened(server, f"{TABLES}/tu.csv")
        assert preview(server, f"{TABLES}/tu.csv", table["content"])["commands"]
        for page in ("/admin", "/admin/tables", "/admin/tables?station=nowhere"):
            assert server["admin"].get(server.url + page).status_code == 200
            assert server["viewer"].get(server.url + page).status_code == 403
