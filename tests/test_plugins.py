import os

from app.plugins import backend_names


def test_a_backend_installed_under_a_running_server_is_found(tmp_path, monkeypatch):
    (about := tmp_path / "late-1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: late\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[trakt_arm.backends]\nlate = late:Backend\n")
    (site := tmp_path / "site").mkdir()
    os.utime(site, (0, 0))  # A disk's clock is too coarse to tell this moment from the next.
    monkeypatch.syspath_prepend(site)
    assert "late" not in backend_names()
    about.rename(site / about.name)
    assert "late" in backend_names()
