"""The yardstick: a bare FastAPI relay from UDP to WebSockets.

It reads both gateways' ports and sends one frame for each of the main one's datagrams that differs
from the station's last. It checks nothing, stores nothing and knows no names. One task writes to
all sockets in turn, which is the quickest way, and lets one slow client hold up the rest.

python -m tests.benchmarks.relay MAIN_PORT RESERVE_PORT FIRST_ADDRESS
"""

import asyncio
import gc
import json
import socket
import sys
from collections import defaultdict

import uvicorn
from fastapi import FastAPI, WebSocket

from app.cli.running import run

# Within a composite that begins with a TS of 1,920 inputs.
SENDER = slice(20, 22)
INPUTS = slice(28, 268)
PADDING = "." * 80
"""Makes a frame about as long as the product's."""


class Gateway(asyncio.DatagramProtocol):
    def __init__(self, frames: asyncio.Queue, first_address: int) -> None:
        self._frames = frames
        self._first_address = first_address
        self._last: dict[int, int] = {}

    def datagram_received(self, data: bytes, addr) -> None:
        index = int.from_bytes(data[SENDER], "little") - self._first_address
        inputs = int.from_bytes(data[INPUTS], "little")
        changed = inputs ^ self._last.get(index, inputs)
        self._last[index] = inputs
        if changed:
            bits, station = [changed.bit_length() - 1], f"s{index}"
            on, off = (bits, []) if inputs & changed else ([], bits)
            frame = {"type": "change", "station": station, "on": on, "off": off, "pad": PADDING}
            self._frames.put_nowait((station, json.dumps(frame)))


async def serve(main_port: int, reserve_port: int, first_address: int) -> None:
    app = FastAPI()
    followers: dict[str, list[WebSocket]] = defaultdict(list)
    frames: asyncio.Queue[tuple[str, str]] = asyncio.Queue()

    @app.websocket("/api/v1/live")
    async def live(client: WebSocket, stations: str) -> None:
        await client.accept()
        for station in stations.split(","):
            followers[station].append(client)
        await client.receive()
        for station in stations.split(","):
            followers[station].remove(client)

    async def fan_out() -> None:
        while True:
            station, frame = await frames.get()
            for client in followers[station]:
                await client.send_text(frame)

    endpoint = asyncio.get_running_loop().create_datagram_endpoint
    await endpoint(lambda: Gateway(frames, first_address), ("127.0.0.1", main_port))
    await endpoint(asyncio.DatagramProtocol, ("127.0.0.1", reserve_port))
    # As in app/cli/listening.py.
    config = uvicorn.Config(
        app,
        ws="websockets-sansio",
        ws_per_message_deflate=False,
        ws_max_size=4096,
        lifespan="off",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    listener = socket.create_server(("127.0.0.1", 0), backlog=2048)
    gc.collect()
    gc.freeze()
    print(f"Relaying at http://127.0.0.1:{listener.getsockname()[1]}", flush=True)
    await asyncio.gather(fan_out(), uvicorn.Server(config).serve([listener]))


if __name__ == "__main__":
    run(serve(*map(int, sys.argv[1:])))
