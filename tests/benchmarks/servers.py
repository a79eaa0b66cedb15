"""The product and the relay, each in a process of its own on free loopback ports."""

import json
import os
import re
import secrets
import socket
import subprocess
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path

import psutil

from app.exchange.folder import write_folder
from tests.benchmarks.big_project import FIRST_ADDRESS, project_files

TRAKT_ARM = Path(sysconfig.get_path("scripts"), "trakt-arm")


def udp_socket() -> socket.socket:
    sock = socket.socket(type=socket.SOCK_DGRAM)
    sock.bind(("127.0.0.1", 0))
    return sock


def free_udp_ports() -> list[int]:
    with udp_socket() as first, udp_socket() as second:
        return [first.getsockname()[1], second.getsockname()[1]]


class Server:
    """`command` must print a line that ends in its port."""

    def __init__(self, stack: ExitStack, command: Sequence[object], listen: list[int]) -> None:
        self.listen = [("127.0.0.1", port) for port in listen]
        self.token = ""
        self._child = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE)
        stack.callback(self.stop)
        self._process = psutil.Process(self._child.pid)
        line = self._child.stdout.readline()
        if not line:
            raise RuntimeError(f"{command[0]} did not start")
        self.port = int(line.rpartition(b":")[2])

    def stop(self) -> None:
        self._child.terminate()
        try:
            self._child.wait(60)
        finally:
            self._child.kill()
            self._child.stdout.close()

    def pin(self, core: int) -> None:
        """Every thread. Those that start later take after their parents."""
        for thread in self._process.threads():
            with suppress(ProcessLookupError):
                os.sched_setaffinity(thread.id, {core})

    def cpu_seconds(self) -> float:
        times = self._process.cpu_times()
        return times.user + times.system

    def peak_mib(self) -> float:
        """Since the process began. Only Linux and Windows keep the peak; elsewhere, the present."""
        if sys.platform == "linux":
            status = Path(f"/proc/{self._child.pid}/status").read_text()
            return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024
        memory = self._process.memory_info()
        return getattr(memory, "peak_wset", memory.rss) / 2**20

    def api(self, method: str, path: str, body: dict | None = None) -> dict:
        headers = {"Content-Type": "application/json"}
        if self.token:
            headers["Authorization"] = f"Bearer {self.token}"
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, f"/api/v1{path}", body and json.dumps(body), headers)
            response = connection.getresponse()
            assert response.status == 200, (path, response.status, response.read())
            return json.load(response)
        finally:
            connection.close()


@contextmanager
def cores_apart(*servers: Server) -> Iterator[bool]:
    """Keeps the servers to one core and this process off it. Only Linux can."""
    if sys.platform != "linux":
        yield False
        return
    cores = os.sched_getaffinity(0)
    for server in servers:
        server.pin(max(cores))
    os.sched_setaffinity(0, cores - {max(cores)} or cores)
    try:
        yield True
    finally:
        os.sched_setaffinity(0, cores)


def allow_files(count: int) -> None:
    """For this process and the servers that it starts. The usual limit is 1,024."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, count), hard))


def start_product(stack: ExitStack, data: Path, stations: int, gateways: list[int]) -> Server:
    """`trakt-arm serve` on the generated project, with a viewer signed in."""
    listen, password = free_udp_ports(), secrets.token_hex(12)
    write_folder(project_files(stations, listen, gateways), data / "project")
    command = [TRAKT_ARM, "--data", data]
    for arguments in (
        ["project", "load", data / "project"],
        ["user", "add", "bench", "--role", "viewer", "--password-stdin"],
    ):
        done = subprocess.run([*command, *arguments], input=password.encode(), capture_output=True)
        assert done.returncode == 0, (done.stdout + done.stderr).decode()[-2000:]
    server = Server(stack, [*command, "serve", "--port", 0], listen)
    credentials = {"username": "bench", "password": password}
    server.token = server.api("POST", "/session", credentials)["token"]
    return server


def start_relay(stack: ExitStack) -> Server:
    listen = free_udp_ports()
    command = [sys.executable, "-m", "tests.benchmarks.relay", *listen, FIRST_ADDRESS]
    return Server(stack, command, listen)
