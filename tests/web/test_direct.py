import tomllib
from importlib.metadata import version
from pathlib import Path

from packaging.requirements import Requirement
from packaging.version import Version


def test_no_series_of_uvicorn_is_allowed_but_the_one_that_is_tested():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    required = map(Requirement, project["project"]["dependencies"])
    allowed = next(each.specifier for each in required if each.name == "uvicorn")
    tested = Version(version("uvicorn"))
    near = [f"{tested.major}.{tested.minor + step}.{tested.micro}" for step in (-1, 0, 1)]
    assert list(allowed.filter(near)) == [str(tested)]
