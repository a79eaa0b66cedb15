// What part of the graph is shown, and how. The page's address holds it.

import { withQuery } from "../core/api.js";
import { Emitter } from "../core/emitter.js";
import { config, hasRole } from "../core/config.js";
import { DAY, HOUR, iso } from "./zone.js";

const USUAL_SPAN = 2 * HOUR;
const NOW_AT = 0.65;
const [EARLIEST, LATEST] = [Date.UTC(1972, 0) / 1000, Date.UTC(2199, 0) / 1000];
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

const query = new URLSearchParams(location.search);
const listed = (name) => new Set(query.get(name)?.split(",").filter(Boolean));
const timeOf = (name) => clamp(Date.parse(query.get(name)) / 1000, EARLIEST, LATEST);
const spanOf = (seconds) => clamp(seconds, HOUR / 6, 2 * DAY);

class View extends Emitter {
  span = spanOf(Number(query.get("hours")) * HOUR || USUAL_SPAN);
  /** The left edge; null while the view moves on with the present. */
  from = timeOf("from") || timeOf("at") - this.span / 2 || null;
  /** The server's time when it was last heard. */
  present = config.now;
  scroll = Number(query.get("down")) || 0;
  stretch = clamp(Number(query.get("stretch")) || 1, 1, 8);
  /** The stations whose tracks show. */
  opened = listed("tracks");
  /** The kinds of thread that do not. */
  hidden = listed("hide");
  train = query.get("train") ?? "";
  editing = query.has("edit") && hasRole("admin");
  #writing;

  get start() {
    return this.from ?? this.present - this.span * NOW_AT;
  }

  change(values) {
    Object.assign(this, values);
    this.emit("change");
    // Browsers refuse an address that changes with every frame.
    clearTimeout(this.#writing);
    this.#writing = setTimeout(() => history.replaceState(null, "", this.#address()), 200);
  }

  pan(seconds, pixels = 0) {
    const from = seconds ? clamp(this.start + seconds, EARLIEST, LATEST) : this.from;
    this.change({ from, scroll: this.scroll + pixels });
  }

  /** The time at this share of the width stays where it is. */
  zoom(factor, share) {
    const span = spanOf(this.span * factor);
    const follows = this.from === null && share === undefined;
    this.change({ span, from: follows ? null : this.start + (this.span - span) * (share ?? 0.5) });
  }

  /** Brings a time into view, if it is not. */
  reveal(time) {
    if (time < this.start || time > this.start + this.span) this.pan(time - this.span / 2 - this.start);
  }

  toggle(set, member) {
    if (!this[set].delete(member)) this[set].add(member);
    this.change({ [set]: new Set(this[set]) });
  }

  #address() {
    return withQuery(location.pathname, {
      from: this.from && iso(this.from),
      hours: this.span === USUAL_SPAN ? null : Number((this.span / HOUR).toFixed(3)),
      down: Math.round(this.scroll) || null,
      stretch: this.stretch === 1 ? null : this.stretch.toFixed(2),
      tracks: [...this.opened].join(","),
      hide: [...this.hidden].join(","),
      train: this.train,
      edit: this.editing ? 1 : null,
    });
  }
}

export const view = new View();
