from concurrent.futures import ThreadPoolExecutor

import pytest

from app.storage.versions import UnknownVersion, Version, Versions


def test_a_folder_comes_back_exactly(db):
    versions = Versions(db)
    assert versions.latest_number() is None
    files = {"project.toml": "\ufeffname = 'В'\r\n", "stations/в/ts.csv": "\0\udc80", "empty": ""}
    assert versions.publish(files, "иванов", 1_700_000_000.123456) == 1
    assert versions.publish({}, "petrov", 5.0) == 2
    assert versions.latest_number() == 2
    assert versions.get(1) == Version(1, files, "иванов", 1_700_000_000.123456)


@pytest.mark.parametrize("number", [0, 1, 10**30])
def test_an_unknown_version_is_named(db, number):
    with pytest.raises(UnknownVersion, match=f"no project version {number}"):
        Versions(db).get(number)


def test_simultaneous_publications_get_a_number_each(patient_db):
    versions = Versions(patient_db)
    with ThreadPoolExecutor(4) as pool:
        numbers = list(pool.map(lambda i: versions.publish({}, str(i), 0), range(12)))
    assert sorted(numbers) == list(range(1, 13))
    assert [versions.get(number).author for number in numbers] == [str(i) for i in range(12)]
