import json
import zlib

import pytest

from app.storage import version_files
from app.storage.version_files import VersionFiles

FILES = {"project.toml": 'name = "Лес \\ 🚂"\r\n' * 40, "empty": "", 'a", "b': "\\", "z": '"'}
PACKED = zlib.compress(json.dumps(FILES).encode())


@pytest.mark.parametrize("at_a_time", [1, 2, 3, 7, 50, 1 << 20])
def test_files_come_back_whole_wherever_the_pieces_end(monkeypatch, at_a_time):
    monkeypatch.setattr(version_files, "_AT_A_TIME", at_a_time)
    assert list(VersionFiles(PACKED).items()) == list(FILES.items())


def test_a_version_that_is_cut_short_is_not_taken_for_a_smaller_one():
    with pytest.raises(zlib.error):
        VersionFiles(PACKED[:-6])
