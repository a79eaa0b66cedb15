"""The tests that every station backend must pass. docs/writing-a-backend.md shows how to run them.

class TestMine(Conformance):
    backend = "mine"

    def options(self, places):
        return {"port": places.serial()}
"""

import pytest

pytest.register_assert_rewrite("backends.conformance.suite")

from backends.conformance.equipment import Equipment, SimulatedEquipment  # noqa: E402
from backends.conformance.rig import Places  # noqa: E402
from backends.conformance.suite import Conformance  # noqa: E402

__all__ = ["Conformance", "Equipment", "Places", "SimulatedEquipment"]
