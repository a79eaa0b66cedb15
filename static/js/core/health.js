// The top line: links, server, archive, the mark of simulated data, and the server's clock.

import { byId, showText } from "./dom.js";
import { t } from "./i18n.js";
import { live } from "./live.js";
import { clockTime } from "./time.js";

const WORDS = { up: t("Working"), degraded: t("Degraded"), down: t("Down"), unknown: t("Unknown") };
const STREAMS = { main: t("main stream"), reserve: t("reserve stream") };

function show(part, health, detail = WORDS[health]) {
  const element = byId("health").querySelector(`[data-part="${part}"]`);
  if (element.dataset.health === health && element.title === detail) return;
  element.dataset.health = health;
  element.title = detail;
}

function showLinks(links) {
  if (links.length === 0) return show("links", "unknown");
  const all = (state) => links.every((link) => link.state === state);
  const lines = links.map(({ name, state, active }) =>
    [`${name}: ${WORDS[state]}`, STREAMS[active]].filter(Boolean).join(", "),
  );
  return show("links", all("down") ? "down" : all("up") ? "up" : "degraded", lines.join("\n"));
}

let nextSecond;

function tick() {
  const now = live.online ? live.now() : null;
  showText(byId("clock"), now === null ? "--:--:--" : clockTime(now));
  clearTimeout(nextSecond);
  if (now !== null) nextSecond = setTimeout(tick, 1000 - (now % 1000));
}

function showOnline() {
  show("server", "up");
  byId("offline").hidden = true;
  // Writing the first time loads the browser's locales, which is slow enough for a task of its own.
  setTimeout(tick);
}

export function showHealth() {
  if (live.online) showOnline();
  live.on("online", showOnline);
  live.on("offline", () => {
    show("server", "down");
    for (const part of ["links", "archive"]) show(part, "unknown");
    byId("offline").hidden = false;
    tick();
  });
  live.on("snapshot", ({ simulated }) => (byId("simulated").hidden &&= !simulated));
  live.on("heartbeat", ({ links, archive, journal, simulated }) => {
    showLinks(links);
    show("archive", archive && journal ? "up" : "down");
    byId("simulated").hidden = !simulated;
  });
}
