import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path
from zipfile import ZipFile

from hatchling.builders.wheel import WheelBuilder

from tests.cli.shell import COMMAND, running, signed_in, spawn
from tests.web.server import answer, until

CHECKOUT = Path(__file__).parents[2]


def test_the_demo_runs_from_the_wheel_in_another_folder(tmp_path):
    (wheel,) = WheelBuilder(str(CHECKOUT)).build(directory=str(tmp_path), versions=["standard"])
    with ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    # With -S no .pth file is read, so the libraries are found and the checkout is not.
    python = (sys.executable, "-S")
    path = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")])
    place = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": path}}
    found = subprocess.check_output([*python, "-c", "import app; print(app.__file__)"], **place)
    assert Path(os.fsdecode(found.strip())).is_relative_to(tmp_path / "site")

    demo = ("demo", "--port=0", "--history=0", "--data", tmp_path / "demo")
    with running(*demo, ready="Ctrl+C", command=(*python, *COMMAND[1:]), **place) as said:
        second = spawn(*demo, "--no-simulator")
        assert second.status == 1 and "in use" in second.err
        # The first demo's password still works.
        with signed_in(said, "dispatcher", re.search(r"dispatcher +(\w+)", said)[1]) as client:
            until(lambda: all(s["fresh"] for s in answer(client.get("/api/v1/stations"))["items"]))
            style = client.get("/static/css/plan.css")
            assert style.content == (CHECKOUT / "static/css/plan.css").read_bytes()
            assert 'name="password"' in client.get("/login", follow_redirects=True).text
            assert client.get("/dispatcher").status_code == 200
