// The threads and bands around the view, kept up to date. Events: `change`.

import { Problem, get } from "../core/api.js";
import { Emitter } from "../core/emitter.js";
import { live } from "../core/live.js";
import { makeThread } from "./threads.js";
import { view } from "./view.js";
import { HOUR, MINUTE, iso } from "./zone.js";

const PAUSE_MS = 500;
const POLL_MS = 15_000;
/** How far back an update looks: an event may be dated some time before it is known. */
const LATELY = 15 * MINUTE;
const made = (kind, sources) => sources.map((source) => makeThread(kind, source));

class Feed extends Emitter {
  planned = [];
  executed = [];
  forecast = [];
  bands = [];
  conflicts = [];
  /** The draft's timetable while it is edited: `{seen, problems}`. */
  draft = null;
  /** The server's time at the last reading; null before the first. */
  readAt = null;
  /** Whether the last reading worked, and the server has been heard ever since. */
  current = false;
  #held = null;
  #due = null;
  #reading = null;
  #wanted = false;

  constructor() {
    super();
    view.on("change", () => this.#covers() || this.#read());
    live.on("online", () => this.readAt && !this.current && this.reload());
    live.on("offline", () => this.#set({ current: false }));
    live.on("graph", () => this.#soon());
    live.on("desk", ({ kinds, lost }) => {
      if (lost) this.#set({ current: false });
      if (kinds.includes("graph")) this.reload();
      else if (kinds.some((kind) => ["block", "restriction", "alarm"].includes(kind))) this.#soon();
    });
    setInterval(() => this.#soon(), POLL_MS);
    this.#read();
  }

  /** Those that the view shows, in the order of painting. Nothing is forecast from old data. */
  get threads() {
    const kinds = view.editing ? ["planned"] : ["planned", "forecast", "executed"];
    const shown = (kind) => (view.editing || !view.hidden.has(kind)) && (kind !== "forecast" || this.isLive);
    return kinds.filter(shown).flatMap((kind) => this[kind]);
  }

  get isLive() {
    return this.current && live.online;
  }

  /**
   * `threads` are `{id, number, colour, stops}`, as for `makeThread`. `conflicts` are
   * `{at, stations}`: one station, or the two ends of a line.
   */
  showForecast(threads, conflicts) {
    this.#set({ forecast: made("forecast", threads), conflicts });
  }

  reload() {
    this.#held = null;
    return this.#read();
  }

  /** Resolves once no reading is under way. */
  settled() {
    return this.#reading;
  }

  #covers() {
    const held = this.#held;
    return held?.editing === view.editing && held.start <= view.start && view.start + view.span <= held.end;
  }

  #soon() {
    this.#due ??= setTimeout(() => {
      this.#due = null;
      if (live.online) this.#read();
    }, PAUSE_MS);
  }

  #read() {
    this.#wanted = true;
    return (this.#reading ??= this.#readWhileWanted().finally(() => (this.#reading = null)));
  }

  async #readWhileWanted() {
    while (this.#wanted) {
      this.#wanted = false;
      await this.#readOnce();
    }
  }

  async #readOnce() {
    try {
      await (this.#covers() ? this.#readLatest() : this.#readAll());
    } catch (problem) {
      if (!(problem instanceof Problem)) throw problem;
      this.#held = null;
      this.#set({ current: false });
      this.#soon();
    }
  }

  async #readAll() {
    const margin = Math.min(view.span / 2, 2 * HOUR);
    const { editing } = view;
    const held = (this.#held = { start: view.start - margin, end: view.start + view.span + margin, editing });
    const interval = { from: iso(held.start), to: iso(held.end) };
    const [{ threads: planned, ...draft }, { threads, bands, now, missing_zones }] = await Promise.all([
      get(editing ? "/draft/timetable" : "/graph/planned", interval),
      get("/graph/executed", interval),
    ]);
    if (missing_zones?.length) this.#held = null; // An update would not bring their past.
    const read = { planned: made("planned", planned), executed: made("executed", threads), bands };
    this.#set({ ...read, draft: editing ? draft : null, readAt: now, current: true });
  }

  async #readLatest() {
    const { start, end } = this.#held;
    const interval = { from: iso(start), to: iso(end), since: iso(this.readAt - LATELY) };
    const { threads, bands, now, missing_zones } = await get("/graph/executed", interval);
    if (missing_zones?.length) return this.#readAll();
    const fresh = new Set(threads.map((thread) => thread.id));
    const older = this.executed.filter((thread) => !fresh.has(thread.id));
    const executed = [...older.map((thread) => ({ ...thread, standing: false })), ...made("executed", threads)];
    this.#set({ executed, bands, readAt: now, current: true });
  }

  #set(values) {
    Object.assign(this, values);
    this.emit("change");
  }
}

export const feed = new Feed();
