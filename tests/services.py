"""PostgreSQL and NATS servers of a test's own, and a cable to cut between them and a client.

Where the programs are missing, a test that asks for one is skipped. With CI set it fails.
"""

import atexit
import functools
import itertools
import os
import select
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import psycopg
import pytest

from tests.ports import HOST, free_port

_PATIENCE = 60


def _program(name, *folders):
    found = shutil.which(name, path=os.pathsep.join([os.environ["PATH"], *map(str, folders)]))
    if found is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"the program {name} is not installed")
    return found


def _postgres_program(name):
    # Debian keeps the server's programs off the PATH.
    return _program(name, *sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True))


@functools.cache
def _account():
    """PostgreSQL refuses to run as root."""
    if os.geteuid() != 0:
        return {}
    import pwd

    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


def _hand_over(folder):
    if account := _account():
        for path in (folder, *folder.rglob("*")):
            os.chown(path, account["user"], account["group"])


@functools.cache
def _empty_cluster():
    initdb = _postgres_program("initdb")
    folder = Path(tempfile.mkdtemp(prefix="trakt-initdb-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    _hand_over(folder)
    flags = "--username=trakt --auth=trust --encoding=UTF8 --locale=C --no-sync --wal-segsize=1"
    command = [initdb, *flags.split(), folder]
    subprocess.run(command, check=True, capture_output=True, cwd=folder, **_account())
    return folder


class _Service:
    def __init__(self):
        self.port = free_port()
        self._process = None

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="trakt-service-"))
        try:
            self._prepare()
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_error):
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)

    def start(self):
        """Returns once it answers. After `kill` it comes back on the same port with its data."""
        log = self.folder / "log"
        deadline = time.monotonic() + _PATIENCE
        while time.monotonic() < deadline:
            if self._process is None or self._process.poll() is not None:
                with log.open("w") as output:
                    self._process = self._launch(stdout=output, stderr=output, cwd=self.folder)
            with suppress(OSError, psycopg.OperationalError):
                return self._greet()
            time.sleep(0.05)
        raise TimeoutError(f"{type(self).__name__} did not start:\n{log.read_text()}")

    def kill(self):
        everyone = self._signal(signal.SIGKILL)
        if self._process is not None:
            self._process.wait()
            self._process = None
        deadline = time.monotonic() + _PATIENCE
        while any(map(_lives, everyone)) and time.monotonic() < deadline:
            time.sleep(0.01)

    def pause(self):
        self._signal(signal.SIGSTOP)

    def resume(self):
        self._signal(signal.SIGCONT)

    def _signal(self, number):
        if self._process is None or self._process.poll() is not None:
            return []
        parent = psutil.Process(self._process.pid)
        # Stopped first, so that it starts no child that the list would miss.
        parent.suspend()
        everyone = [*parent.children(recursive=True), parent]
        for process in everyone:
            with suppress(psutil.NoSuchProcess):
                process.send_signal(number)
        return everyone


def _lives(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


class PrivatePostgres(_Service):
    def __init__(self):
        super().__init__()
        self.url = self._url("postgres")
        self._numbers = itertools.count(1)

    def new_database(self, template=None):
        """The URL of an empty database, or of a copy of the one whose URL is `template`."""
        # It sorts text by a language's rules, as most installations do and SQLite does not.
        source = "template0 LOCALE_PROVIDER icu ICU_LOCALE 'ru'"
        source = template.rpartition("/")[2] if template else source
        name = f"test{next(self._numbers)}"
        with psycopg.connect(self.url, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {source}")
        return self._url(name)

    def drop_database(self, url):
        with psycopg.connect(self.url, autocommit=True) as connection:
            connection.execute(f"DROP DATABASE {url.rpartition('/')[2]} WITH (FORCE)")

    def _url(self, name):
        return f"postgresql://trakt@{HOST}:{self.port}/{name}"

    def _prepare(self):
        shutil.copytree(_empty_cluster(), self.folder / "data")
        _hand_over(self.folder)

    def _launch(self, **how):
        # Left by a killed server, whose process number may be another's by now.
        (self.folder / "data" / "postmaster.pid").unlink(missing_ok=True)
        settings = (
            f"port={self.port} listen_addresses={HOST} unix_socket_directories= fsync=off "
            "full_page_writes=off shared_buffers=32MB dynamic_shared_memory_type=mmap jit=off"
        )
        command = [_postgres_program("postgres"), "-D", "data"]
        return subprocess.Popen(command + [f"--{s}" for s in settings.split()], **how, **_account())

    def _greet(self):
        psycopg.connect(self.url, connect_timeout=2).close()


class PrivateNats(_Service):
    def __init__(self, *flags):
        super().__init__()
        self.url = f"nats://{HOST}:{self.port}"
        self._flags = flags

    def _prepare(self):
        self._program = _program("nats-server", "/usr/sbin")

    def _launch(self, **how):
        command = [self._program, "--addr", HOST, "--port", str(self.port), *self._flags]
        return subprocess.Popen(command, **how)

    def _greet(self):
        with socket.create_connection((HOST, self.port), timeout=2) as connection:
            if not connection.recv(4):
                raise ConnectionError


class Cable:
    """Carries TCP to a loopback URL's port. `url` is that URL by way of the cable.

    While it is cut nothing passes and nothing is refused or closed. Once it is mended, what was
    sent meanwhile arrives late, as TCP would have it.
    """

    def __init__(self, url):
        self._far_port = urlsplit(url).port
        self._listener = socket.create_server((HOST, 0), backlog=512)
        self.port = self._listener.getsockname()[1]
        self.url = url.replace(f":{self._far_port}", f":{self.port}", 1)
        self._whole = threading.Event()
        self._whole.set()
        self._closed = False

    def __enter__(self):
        self._acceptor = threading.Thread(target=self._accept, daemon=True)
        self._acceptor.start()
        return self

    def __exit__(self, *_error):
        self._closed = True
        self.mend()
        self._acceptor.join()
        self._listener.close()

    def cut(self):
        self._whole.clear()

    def mend(self):
        self._whole.set()

    def _readable(self, *ends):
        while not self._closed:
            ready = select.select(ends, [], [], 0.1)[0]
            self._whole.wait()
            yield from [] if self._closed else ready

    def _accept(self):
        for listener in self._readable(self._listener):
            threading.Thread(target=self._carry, args=[listener.accept()[0]], daemon=True).start()

    def _carry(self, near):
        with suppress(OSError), near, socket.create_connection((HOST, self._far_port)) as far:
            for end in (near, far):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for end in self._readable(near, far):
                if not (data := end.recv(1 << 16)):
                    return
                (far if end is near else near).sendall(data)


@functools.cache
def shared_postgres():
    """One server for all the tests of this process that neither kill nor pause it."""
    server = PrivatePostgres().__enter__()
    atexit.register(server.__exit__)
    return server


@contextmanager
def scratch_database(template=None):
    """The URL of a database on the shared server: an empty one, or a copy of `template`."""
    server = shared_postgres()
    url = server.new_database(template)
    try:
        yield url
    finally:
        server.drop_database(url)
