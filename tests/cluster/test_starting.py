import time
from contextlib import closing

import psycopg
import pytest

from app.storage.store import Store
from tests.cluster.topology import Process, eventually
from tests.web.gateway import free_addresses, small_project

END_THE_WAITING = """
SELECT pg_terminate_backend(pid) FROM pg_stat_activity
WHERE datname = current_database() AND wait_event_type = 'Lock'
"""


@pytest.mark.parametrize("table", ["project_versions", "servers"])
def test_a_start_outlives_the_successor_ending_its_connections(postgres_url, tmp_path, table):
    """A take-over ends the former holder's connections, and that one may be starting again."""
    with closing(Store(postgres_url)) as store:
        store.versions.publish(small_project(*free_addresses()), "test", time.time())
    options = "--pair", "--port=0", f"--data={tmp_path}", f"--database={postgres_url}"
    server = Process(tmp_path / "log", "serve", *options)

    def serves():
        assert server.runs, server.log.read_text("utf-8")
        return b"Serving" in server.log.read_bytes()

    try:
        with psycopg.connect(postgres_url, autocommit=True) as successor:
            with psycopg.connect(postgres_url) as obstacle:
                obstacle.execute(f"LOCK TABLE {table}")
                server.start()
                eventually(lambda: serves() or successor.execute(END_THE_WAITING).rowcount, "wait")
            eventually(serves, "it serves")
        assert server.stop() == 0
    finally:
        server.kill()
