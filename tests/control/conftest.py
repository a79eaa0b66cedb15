import pytest

from tests.control.shift import Shift


@pytest.fixture
def shift():
    return Shift("lipki")
