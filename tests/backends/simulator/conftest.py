import pytest

from tests.backends.simulator.bench import Post, demo, loop, section


@pytest.fixture
def post():
    """One passing loop, under control and with no trains."""
    return Post(section(loop()))


@pytest.fixture
def two():
    return Post(section(loop("a"), loop("b", 0x0320)))


@pytest.fixture
def v():
    """The station that has tables and no plan."""
    return Post(demo(), station="v")
