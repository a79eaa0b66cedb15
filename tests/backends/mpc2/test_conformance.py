from backends.conformance import Conformance


class TestMpc2(Conformance):
    backend = "mpc2"

    def options(self, places):
        return {"ports": [places.serial(), places.serial()]}
