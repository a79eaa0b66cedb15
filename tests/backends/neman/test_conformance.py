from backends.conformance import Conformance


class TestNeman(Conformance):
    backend = "neman"

    def options(self, places):
        return {"ports": [places.serial(), places.serial()]}
