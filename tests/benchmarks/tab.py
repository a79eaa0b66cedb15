"""A Chromium tab under observation: its main thread's tasks, its memory, and frames fed to it."""

import base64
import gzip
import json
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from playwright.sync_api import Browser, Page

LONG_MS = 50
TASKS, PARTS = "disabled-by-default-devtools.timeline", "devtools.timeline"
# Keeps the page's newest socket, and on request the frames that come by it. The generated trains
# run too fast for the tracker to keep many, so `moveTrain` makes up frames: each station in turn
# has its train moved on, and every fifth time replaced.
TAP = """window.WebSocket = class extends WebSocket {
  constructor(...given) {
    super(...given);
    window.tapped = this;
    this.addEventListener("message", ({ isTrusted, data }) => {
      if (isTrusted) window.recording?.push(data);
    });
  }
};
let moves = 0;
window.moveTrain = (stations) => {
  const station = stations[moves % stations.length];
  const turn = Math.floor(moves++ / stations.length);
  const way = ["НП1", "1СП", "1П", "2СП", "ЧП1"].map((name) => `section:${name}`);
  const train = {
    id: `${station}-${Math.floor(turn / 5)}`, number: String(2001 + (moves % 900)), station,
    sections: [way[turn % 5]], rear: way[(turn % 5) - 1], sure: true, colour: "black", delay: null,
  };
  const data = JSON.stringify({ type: "trains", station, trains: [train] });
  tapped.dispatchEvent(new MessageEvent("message", { data }));
};"""
# Frames go in where the socket's own do, stamped now. Each lap's trains are new ones.
FEED = """async (wanted) => {
  const { config } = await import("/static/js/core/config.js");
  const { live } = await import("/static/js/core/live.js");
  const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
  window.place ??= 0;
  for (let fed = 0; fed < wanted; await pause(0)) {
    if (!live.online || !config.follow.every((id) => live.station(id))) continue;
    const at = `"at":"${new Date(live.now()).toISOString()}"`;
    for (const until = performance.now() + 100; fed < wanted && performance.now() < until; ) {
      const lap = Math.floor(place / tape.length);
      let data = tape[place++ % tape.length].replace(/"at":"[^"]*"/, at);
      if (data.startsWith('{"type":"change"')) fed++;
      else data = data.replace(/"id":"/g, `"id":"${lap}-`);
      tapped.onmessage({ data });
      if (!tapped.onmessage) break;
      if (place % 20 === 0) moveTrain(config.follow);
    }
  }
}"""


class Task(NamedTuple):
    """Milliseconds. On shared cores the first includes waiting for one."""

    wall: float
    cpu: float
    parts: str
    """Where a long one's processor time went."""


class Held(NamedTuple):
    heap_mib: float
    nodes: int
    listeners: int


@contextmanager
def traced(browser: Browser, page: Page, parts: bool = True) -> Iterator[list[Task]]:
    """The list is filled on leaving. A task includes its style, layout and paint."""
    tasks: list[Task] = []
    # Playwright's own tracing hands over one uncompressed message, which takes minutes.
    session, ended = browser.new_browser_cdp_session(), []
    session.on("Tracing.tracingComplete", lambda event: ended.append(event))
    wanted = {"includedCategories": [TASKS, PARTS][: 1 + parts], "excludedCategories": ["*"]}
    how = {"transferMode": "ReturnAsStream", "streamCompression": "gzip", "traceConfig": wanted}
    session.send("Tracing.start", how)
    yield tasks
    session.send("Tracing.end")
    deadline = time.monotonic() + 120
    while not ended and time.monotonic() < deadline:
        page.wait_for_timeout(100)
    assert ended, "The trace did not end"
    assert not ended[0]["dataLossOccurred"], "The trace is not whole"
    packed, chunk = b"", {"eof": False}
    while not chunk["eof"]:
        chunk = session.send("IO.read", {"handle": ended[0]["stream"], "size": 2**20})
        packed += base64.b64decode(chunk["data"])
    session.detach()
    events = json.loads(gzip.decompress(packed))["traceEvents"]
    main = {(e["pid"], e["tid"]) for e in events if e["args"].get("name") == "CrRendererMain"}
    spans = [e for e in events if "tdur" in e and (e["pid"], e["tid"]) in main]
    tasks += [
        Task(e["dur"] / 1000, e["tdur"] / 1000, _parts(e, spans))
        for e in spans
        if e["name"] == "RunTask"
    ]


def _parts(task: dict, spans: list[dict]) -> str:
    if task["dur"] <= LONG_MS * 1000:
        return ""
    spent: Counter[str] = Counter()
    for span in spans:
        if span["name"] != "RunTask" and 0 <= span["ts"] - task["ts"] < task["dur"]:
            spent[span["name"]] += span["tdur"]
    return ", ".join(f"{name} {cpu / 1000:.0f}" for name, cpu in spent.most_common(4) if cpu > 999)


def held(page: Page) -> Held:
    """After collecting garbage. Nodes include those that are detached but still referred to."""
    session = page.context.new_cdp_session(page)
    for _ in range(2):
        session.send("HeapProfiler.collectGarbage")
    counters = session.send("Memory.getDOMCounters")
    heap = session.send("Runtime.getHeapUsage")["usedSize"] / 2**20
    session.detach()
    return Held(heap, counters["nodes"], counters["jsEventListeners"])
