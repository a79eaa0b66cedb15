// One station's measurements: the last reading of each circuit, jobs under way, and trends.

import { get, getLive, path, withQuery } from "../core/api.js";
import { config } from "../core/config.js";
import { byId } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { keepInAddress, oneAtATime, showRows } from "../core/rows.js";
import { fromLocalInput, HOUR_MS } from "../core/time.js";
import { reported } from "../core/toast.js";
import { circuitRow, groupRow, jobCard } from "./rows.js";
import { trend } from "./trend.js";
import { age } from "./values.js";

const OLD_AFTER_MS = 600_000;
const MOST_PLOTTED = 5000;
const UNKNOWN = { items: [], jobs: [] };
const READINGS = path`/stations/${config.station}/readings`;

let state = UNKNOWN;

function showCircuits() {
  const fresh = live.station(config.station)?.fresh ?? false;
  const running = state.jobs.filter((job) => job.open);
  const waiting = running.map((job) => job.circuits.slice(job.values.length));
  const taken = new Set(running.flatMap((job) => job.circuits));
  const busy = new Set(state.items.filter((c) => taken.has(c.name)).map((c) => c.channel));
  const isReady = (circuit) => fresh && !busy.has(circuit.channel);

  function described(circuit) {
    const elapsed = circuit.last && live.now() - Date.parse(circuit.last.at);
    const place = Math.max(-1, ...waiting.map((names) => names.indexOf(circuit.name)));
    return {
      circuit,
      ready: isReady(circuit),
      turn: place >= 0 && (place ? "later" : "now"),
      age: circuit.last && age(elapsed),
      old: !fresh || elapsed > OLD_AFTER_MS,
    };
  }

  const rows = [...new Set(state.items.map(({ group }) => group))].flatMap((group) => {
    const circuits = state.items.filter((circuit) => circuit.group === group);
    return [{ group, ready: circuits.every(isReady) }, ...circuits.map(described)];
  });
  showRows(byId("circuits"), rows, (row) => (row.circuit ? circuitRow(row) : groupRow(row)));
  showRows(byId("jobs"), [...state.jobs].reverse(), jobCard);
  byId("unheard").hidden = fresh || !live.online;
}

const showTrends = oneAtATime(async () => {
  if (state === UNKNOWN) return byId("trends").replaceChildren();
  const { group, hours, to: until } = choice();
  const to = until ? fromLocalInput(until) : Math.ceil(live.now());
  const from = to - (Number(hours) || 1) * HOUR_MS;
  const interval = { from: new Date(from).toISOString(), to: new Date(to).toISOString() };
  for (const link of document.querySelectorAll("[data-format]")) {
    link.href = withQuery(`/api/v1${READINGS}`, { ...interval, format: link.dataset.format });
  }
  const past = await reported(get(READINGS, { ...interval, limit: MOST_PLOTTED }));
  const circuits = past ? state.items.filter((circuit) => circuit.group === group) : [];
  byId("trends").replaceChildren(...circuits.map((circuit) => trend(circuit, past, from, to)));
  byId("trend-note").hidden = !past?.next;
  byId("trend-note").textContent = t("Only the earliest readings are drawn. Choose a shorter time.");
});

const refresh = oneAtATime(async () => {
  const before = state;
  const route = path`/stations/${config.station}/measurements`;
  const answer = live.online && (await getLive(route).catch(() => null));
  state = answer && live.online ? answer : UNKNOWN;
  showCircuits();
  // Rebuilding a long trend is slow, so it waits for a new reading.
  if (JSON.stringify(before.items) !== JSON.stringify(state.items)) showTrends();
});

const choice = keepInAddress(byId("trend-choice"), showTrends);

live.on("snapshot", refresh);
live.on("desk", ({ kinds }) => kinds.includes("measurement") && refresh());
live.on("change", ({ off }) => state.items.some((c) => off.includes(c.connected)) && refresh());
live.on("heartbeat", () => (state === UNKNOWN ? refresh() : showCircuits()));
live.on("offline", () => {
  state = UNKNOWN;
  showCircuits();
  showTrends();
});
refresh();
