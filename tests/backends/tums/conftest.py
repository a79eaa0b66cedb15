import pytest

from tests.backends.tums.bench import running


@pytest.fixture
def bench(tmp_path):
    with running(tmp_path) as bench:
        yield bench
