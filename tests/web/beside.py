"""More real servers on one server's database, each in the part that a test gives it."""

from contextlib import ExitStack, closing

from app.exchange.project import load_project
from app.live.duty import Duty, Part
from app.live.system import LiveSystem
from app.live.zones.cut import cut_to_zone
from app.railway.model import ProjectModel
from app.storage.store import Store
from tests.ports import free_port
from tests.web.gateway import Gateway, address_of, free_addresses, small_project, udp_socket
from tests.web.server import Server


class Told(Duty):
    part = Part.SINGLE

    def __init__(self, part, keepers=(), zone=""):
        self.part, self.keepers, self.zone, self.woken = part, dict(keepers), zone, False

    def keeper(self, zone):
        return self.keepers.get(zone)

    def has_just_woken(self, now):
        return self.woken


def zoned_project(listen, gateway):
    """Липки is in the zone west, and В in the zone east."""
    files = small_project(listen, gateway)
    head, link, stations = files["project.toml"].split("\n\n", 2)
    links = [
        f'{link.replace("links.main", f"links.{name}")}\nzone = "{name}"'
        for name in ("west", "east")
    ]
    links[1] = links[1].replace(listen, free_addresses()[0])
    stations = stations.replace('"main"', '"west"', 1).replace('"main"', '"east"')
    return files | {"project.toml": "\n\n".join([head, *links, stations])}


class Beside(Server):
    """It has ports and a gateway of its own. With a zone, it runs only that zone."""

    def __init__(self, first, duty, project=small_project):
        self.tokens, self.duty, self.port, self._skipped = first.tokens, duty, free_port(), 0.0
        self._stack, self._clients, self._proxies = ExitStack(), {}, ()
        url = first.store.db.engine.url.render_as_string(hide_password=False)
        self.store = self._stack.enter_context(closing(Store(url)))
        self.store.journal.zone = self.store.trains.zone = duty.zone
        udp = self._stack.enter_context(udp_socket())
        self.model = load_project(project(free_addresses()[0], address_of(udp)))
        if duty.zone:
            self.model = ProjectModel(cut_to_zone(self.model.project, duty.zone))
        (own,) = next(iter(self.model.project.links.values())).options["listen"]
        self.gateway = Gateway(udp, own, self.model, self.clock)

    def new_system(self, version):
        return LiveSystem(self.store, version, self.model, None, self.clock, duty=self.duty)


def standby_of(keeper):
    return Beside(keeper, Told(Part.STANDBY, {"": keeper.url}))


def railway(folder, stack):
    """The servers of two zones, and a web node before them."""
    unstarted = Server(folder, zoned_project)
    stack.push(unstarted)
    west, east = (
        stack.enter_context(Beside(unstarted, Told(Part.SINGLE, zone=zone), zoned_project))
        for zone in ("west", "east")
    )
    duty = Told(Part.VIEW, {"west": west.url, "east": east.url})
    return west, east, stack.enter_context(Beside(unstarted, duty, zoned_project))
