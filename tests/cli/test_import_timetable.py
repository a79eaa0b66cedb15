from app.exchange.folder import read_folder, write_folder
from tests.cli.shell import call
from tests.exchange.timetables.section import FEED, project


def test_a_failure_changes_nothing_and_a_second_import_shows_the_difference(tmp_path):
    folder, file = tmp_path / "project", tmp_path / "trains.csv"
    write_folder(project(), folder)

    def run(station, time, *options):
        file.write_text(f"Поезд;Станция;Отправление\n1;{station};{time}\n", "utf-8")
        return call("import", "timetable", folder, file, *options)

    assert run("Липки", "7:05").status == 0
    before = read_folder(folder)
    failed = run("Лужки", "7:10")
    assert (failed.status, read_folder(folder)) == (1, before)
    assert f"{file}:2: error: B2: no single station answers to 'Лужки'" in failed.err
    assert "~ 1 (daily): lipki 07:05 -> oz 07:10" in run("Лужки", "7:10", "--map", "Лужки=oz").out
    assert "Nothing has changed." in run("Озерки", "7:10").out
    assert run("Озерки", "7:10", "--map", "oz").status == 2
    assert call("project", "check", folder).status == 0


def test_a_feed_may_be_a_folder(tmp_path):
    write_folder(project(), tmp_path / "project")
    (feed := tmp_path / "feed" / "inner").mkdir(parents=True)
    for name, text in FEED.items():
        (feed / name).write_text(text, "utf-8")
    done = call("import", "timetable", tmp_path / "project", feed.parent)
    assert "Stops off our section: 2" in done.out
    assert "6001,oz,24:20" in read_folder(tmp_path / "project")["timetable.csv"]
    assert call("import", "timetable", tmp_path / "project", tmp_path / "absent").status == 1
