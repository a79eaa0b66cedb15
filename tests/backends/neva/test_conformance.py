from backends.conformance import Conformance


class TestNeva(Conformance):
    backend = "neva"
    numbered = False

    def options(self, places):
        line_set = {"number": 7, "groups": [{"sub_channel": 4, "slot": 2, "count": 2}]}
        return {"port": places.serial(), "stations": {"a": line_set}}
