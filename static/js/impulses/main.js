// The impulse table's page. It is the same for the socket and for the archive: only the source differs.

import { Playback } from "../archive/playback.js";
import { addTransport } from "../archive/transport.js";
import { config } from "../core/config.js";
import { byId, h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { clockTime, dayOf, preciseTime } from "../core/time.js";
import { reported, toast } from "../core/toast.js";
import { switchStations } from "./channels.js";
import { askToExport } from "./export.js";
import { addInspector } from "./inspector.js";
import { MOST_TRACES, diagramAddress } from "./links.js";
import { Recent } from "./recent.js";
import { ImpulseTable } from "./table.js";
import { VALUE_WORDS, valueOf, wiringOf } from "./wiring.js";

const REFRESH_MS = 250;
const { station, archived } = config;
const source = archived ? new Playback([station]) : live;
const now = () => (archived ? source.at : live.online ? live.now() : null);
const valueNow = (name) => valueOf(source, station, name);

const drawn = { version: undefined, impulses: new Map() };
const table = new ImpulseTable(byId("blocks"));
const recent = new Recent(source, station);
const inspector = addInspector(document.querySelector(".panes"), source, drawn);
const picked = new Set(new URLSearchParams(location.search).getAll("name").slice(0, MOST_TRACES));

/** In a gap the archive names no version, and the table at hand stays. */
async function followVersion() {
  const version = source.version ?? drawn.version ?? config.version;
  if (version === drawn.version) return;
  drawn.version = version;
  table.clear();
  inspector.close();
  const wiring = await reported(wiringOf(station, version));
  if (version !== drawn.version) return;
  if (!wiring) return void (drawn.version = undefined);
  drawn.impulses = wiring.impulses;
  table.draw(wiring);
  table.show(valueNow);
  table.flag("data-picked", picked);
  search();
}

function showAll() {
  followVersion();
  table.show(valueNow);
  byId("silent").hidden = source.station(station)?.fresh ?? false;
  refresh();
}

function refresh() {
  table.flag("data-recent", recent.highlighted(now()));
  const listed = recent.changes.map((change) => ({ ...change, object: drawn.impulses.get(change.name)?.object }));
  showList(byId("recent"), listed, drawChange);
  const notes = { failed: t("Earlier changes could not be read."), read: listed.length ? "" : t("None in two minutes.") };
  byId("recent-note").textContent = notes[recent.status] ?? "";
  byId("to-diagram").href = diagramAddress(station, [...picked], { at: source.at });
  byId("to-diagram").lastElementChild.textContent = picked.size || "";
}

function drawChange({ at, until, name, value, object }) {
  if (!name) return h("li.muted", {}, h("time", {}, preciseTime(at)), t("No data until {time}", { time: clockTime(until) }));
  const cell = { role: "button", tabindex: 0, "data-impulse": name, "data-value": value, "data-object": object };
  const label = `${name}: ${VALUE_WORDS[value]}`;
  return h("li", {}, h("time", {}, preciseTime(at)), h("div.impulse", { ...cell, "aria-label": label }, name));
}

function writeAddress() {
  const url = new URL(location.href);
  for (const name of ["name", "find"]) url.searchParams.delete(name);
  for (const name of picked) url.searchParams.append("name", name);
  if (byId("search").value) url.searchParams.set("find", byId("search").value);
  history.replaceState(null, "", url);
}

function search() {
  const text = byId("search").value;
  const found = table.search(text);
  byId("summary").textContent = text.trim()
    ? t("Impulses found: {count}", { count: found.length })
    : t("Impulses: {count}, project version {version}", { count: drawn.impulses.size, version: drawn.version });
  return found;
}

function pick(event) {
  const name = event.target.closest("[data-impulse]")?.dataset.impulse;
  if (!name || !(event.shiftKey || byId("pick").ariaPressed === "true")) return;
  event.preventDefault(); // Keeps the inspector shut.
  if (picked.has(name)) picked.delete(name);
  else if (picked.size < MOST_TRACES) picked.add(name);
  else toast(t("A diagram holds at most {count} impulses.", { count: MOST_TRACES }));
  table.flag("data-picked", picked);
  writeAddress();
  refresh();
}

for (const list of [byId("blocks"), byId("recent")]) {
  list.addEventListener("click", pick);
  list.addEventListener("keydown", (event) => event.key === "Enter" && pick(event));
}
byId("search").value = new URLSearchParams(location.search).get("find") ?? "";
byId("search").addEventListener("input", search);
byId("search").addEventListener("change", writeAddress);
byId("search").addEventListener("keydown", ({ key }) => key === "Enter" && search()[0]?.focus());
byId("pick").addEventListener("click", ({ target }) => (target.ariaPressed = target.ariaPressed !== "true"));
byId("export")?.addEventListener("click", () => askToExport(station, source.at ?? Date.now(), [...picked]));
byId("print").addEventListener("click", () => print());
addEventListener("beforeprint", () => {
  const at = now();
  byId("printed-at").textContent = at ? `${archived ? t("Archive") : ""} ${dayOf(at)} ${preciseTime(at)}` : "";
});
switchStations();

source.on("snapshot", showAll);
source.on("offline", showAll);
source.on("change", ({ on, off }) => table.show(valueNow, [...on, ...off]));
setInterval(refresh, REFRESH_MS);
if (archived) addTransport(byId("transport"), source, [station]);
else showAll();
