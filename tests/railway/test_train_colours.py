from pathlib import Path

import app
from app.exchange.folder import read_folder
from app.exchange.project import load_project
from app.railway.train_colours import colour_of


def test_a_project_s_ranges_come_before_the_usual_ones():
    files = dict(read_folder(Path(app.__file__).parent / "demo"))
    files["project.toml"] += '\n[[train_colours]]\nfirst = 6500\nlast = 7999\ncolour = "blue"\n'
    ranges = load_project(files).project.train_colours
    colours = [colour_of(number, ranges) for number in ("77Б", "6001", "6500", "2001", "РЕЗ")]
    assert colours == ["red", "green", "blue", "black", "black"]
    assert colour_of("77", ranges, temporary=True) == "grey"
