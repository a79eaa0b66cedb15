// What the timing diagram looks at: impulses, an interval and two cursors, all held in the URL.
//
// Events: `moved` when there is something else to read; `changed` after any change.

import { Emitter } from "../core/emitter.js";
import { MOST_TRACES, diagramAddress } from "./links.js";

const DEFAULT_MS = 120_000;
const SHORTEST_MS = 100;
const LONGEST_MS = 7 * 86_400_000;
const WRITE_MS = 300; // Browsers limit how often a page may rewrite its address.

export class View extends Emitter {
  #station;
  #timer = null;

  constructor(station, now) {
    super();
    const query = new URLSearchParams(location.search);
    // An offset's `+` arrives as a space from an address that did not escape it.
    const time = (key) => Date.parse(query.get(key)?.replace(" ", "+")) || null;
    const [from, to, at] = ["from", "to", "at"].map(time);
    const end = to ?? (from ? from + DEFAULT_MS : at ? at + DEFAULT_MS / 2 : now + DEFAULT_MS / 10);
    const start = from ?? end - DEFAULT_MS;
    this.#station = station;
    Object.assign(this, { names: [...new Set(query.getAll("name"))], a: time("a") ?? at, b: time("b") });
    this.show(Math.min(start, end), Math.max(start, end));
  }

  get span() {
    return this.to - this.from;
  }

  show(from, to) {
    const span = Math.min(Math.max(Math.round(to - from), SHORTEST_MS), LONGEST_MS);
    this.from = Math.round(from);
    this.to = this.from + span;
    this.#tell("moved");
  }

  pan(by) {
    this.show(this.from + by, this.to + by);
  }

  /** By default about the cursors in sight, or else the middle. */
  zoom(factor, about = this.#focus()) {
    const ratio = Math.min(Math.max(this.span / factor, SHORTEST_MS), LONGEST_MS) / this.span;
    this.show(about - (about - this.from) * ratio, about + (this.to - about) * ratio);
  }

  /** `cursor` is "a" or "b". Null takes it off. */
  place(cursor, at) {
    this[cursor] = at;
    if (at !== null && !this.holds(at)) this.pan(at - this.from - this.span / 2);
    else this.#tell();
  }

  holds(at) {
    return at !== null && at >= this.from && at <= this.to;
  }

  choose(names) {
    this.names = [...new Set(names)].slice(0, MOST_TRACES);
    this.#tell("moved");
  }

  #focus() {
    const seen = [this.a, this.b].filter((at) => this.holds(at));
    const [first, last] = seen.length ? [seen[0], seen.at(-1)] : [this.from, this.to];
    return (first + last) / 2;
  }

  #tell(also) {
    if (also) this.emit(also);
    this.emit("changed");
    this.#timer ??= setTimeout(() => {
      const { names, from, to, a, b } = this;
      history.replaceState(null, "", diagramAddress(this.#station, names, { from, to, a, b }));
      this.#timer = null;
    }, WRITE_MS);
  }
}
