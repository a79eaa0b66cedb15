// The changes that led up to the moment on show: read from the archive, then kept up from the frames.

import { get, path } from "../core/api.js";
import { oneAtATime } from "../core/rows.js";
import { iso } from "./links.js";

const LOOK_BACK_MS = 120_000;
const HIGHLIGHT_MS = 10_000;
const PAGE = 5000;
const MOST_PAGES = 4;
const MOST_LISTED = 60;

export class Recent {
  /** `{at, name, value}`, newest first. A gap has `until` and no name. */
  changes = [];
  /** "reading", "read" or "failed". */
  status = "reading";
  #changedAt = new Map();
  #station;
  #since = null;
  #read = oneAtATime(() => this.#load());

  constructor(source, station) {
    this.#station = station;
    source.on("snapshot", ({ at }) => this.#restart(source.at ?? Date.parse(at)));
    source.on("offline", () => this.#restart(null));
    source.on("change", ({ at, on, off }) => {
      const as = (value) => (name) => ({ at: Date.parse(at), name, value });
      this.#add([...off.map(as("off")), ...on.map(as("on"))]);
    });
    if (source.station(station)) this.#restart(source.at ?? source.now());
  }

  highlighted(now) {
    for (const [name, at] of this.#changedAt) if (at < now - HIGHLIGHT_MS) this.#changedAt.delete(name);
    return this.#changedAt.keys();
  }

  #restart(since) {
    this.#since = since;
    this.changes = [];
    this.status = "reading";
    this.#changedAt.clear();
    this.#read();
  }

  #add(changes) {
    for (const { name, at } of changes) {
      if (name) this.#changedAt.set(name, Math.max(at, this.#changedAt.get(name) ?? at));
    }
    const all = [...changes.toReversed(), ...this.changes];
    this.changes = all.sort((a, b) => b.at - a.at).slice(0, MOST_LISTED);
  }

  async #load() {
    const since = this.#since;
    if (since === null) return;
    const changes = await readChanges(this.#station, since).catch(() => null);
    if (since !== this.#since || this.status === "read") return;
    this.status = changes ? "read" : "failed";
    this.#add(changes ?? []);
  }
}

/** Null if there are too many to reach the latest. */
async function readChanges(station, until) {
  const query = { from: iso(until - LOOK_BACK_MS), to: iso(until), limit: PAGE };
  const changes = [];
  for (let page = 0; page < MOST_PAGES; page++) {
    const { items, gaps, next } = await get(path`/stations/${station}/history`, query);
    // What is told anew at the end of a gap did not change then.
    const returns = new Set(gaps.map((gap) => gap.to));
    for (const { from, to } of gaps) changes.push({ at: Date.parse(from), until: Date.parse(to) });
    for (const { at, name, value } of items.filter((item) => !returns.has(item.at))) {
      changes.push({ at: Date.parse(at), name, value: { true: "on", false: "off" }[value] ?? "unknown" });
    }
    if (!next) return changes;
    query.cursor = next;
  }
  return null;
}
