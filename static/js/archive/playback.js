// The archive as a source of frames, read like `live`. It only ever reads.
//
// Events: `snapshot`, `change` and `trains` as live; `offline` when the moment cannot be shown;
// `time` when the moment or the speed changes; `problem` with an error.

import { get } from "../core/api.js";
import { Pictures } from "../core/pictures.js";
import { iso } from "../core/time.js";

export const SPEEDS = [0.25, 0.5, 1, 2, 5, 10, 30, 100];

const TICK_MS = 50;
const BEHIND_MS = 20_000;
const AHEAD_MS = 120_000;
const AHEAD_AT_SPEED_MS = 15_000;
const CAUGHT_UP_MS = 2000;

export class Playback extends Pictures {
  /** The moment on show, in milliseconds. The pictures are never of another. */
  at = null;
  speed = 1;
  playing = false;
  #stations;
  #versions = new Map();
  #window = null;
  #applied = 0;
  #seeks = 0;
  #loading = false;

  constructor(stations) {
    super();
    this.#stations = stations;
    let last = performance.now();
    setInterval(() => {
      const elapsed = Math.min(performance.now() - last, 10 * TICK_MS);
      last = performance.now();
      if (this.playing && !this.#loading) this.#advance(elapsed * this.speed);
    }, TICK_MS);
  }

  /** The project version of the moment. Undefined if no station was heard then. */
  get version() {
    return this.#stations.map((station) => this.#versions.get(station)).find(Boolean);
  }

  keep(frame) {
    if (frame.type === "snapshot") this.#versions.set(frame.station, frame.version);
    super.keep(frame);
  }

  play(playing = true, speed = this.speed) {
    Object.assign(this, { playing: playing && this.#window !== null, speed });
    if (this.at !== null) this.emit("time");
  }

  /** Of seeks that overlap, the last wins. The future is cut off at the present. */
  async seek(time) {
    const seek = ++this.#seeks;
    const at = Math.round(time);
    let window = this.#window;
    if (!window || at < window.from || at > window.to) {
      this.#loading = true;
      window = await this.#load(at).catch((error) => seek === this.#seeks && this.#fail(at, error));
      if (seek !== this.#seeks) return;
    }
    this.#loading = false;
    if (window) this.#jump(window, Math.min(at, window.to));
  }

  /** `way` is "next" or "previous". False if there is no change that way. */
  async step(way) {
    if (this.at === null) return false;
    this.play(false);
    const seek = this.#seeks;
    const { at } = await get("/replay/step", { stations: this.#stations, at: iso(this.at), way });
    if (at && seek === this.#seeks) await this.seek(Date.parse(at));
    return at !== null;
  }

  async #load(at) {
    const end = at + Math.max(AHEAD_MS, AHEAD_AT_SPEED_MS * this.speed);
    const window = await this.#read(at - BEHIND_MS, end);
    if (window.from === window.to && window.present) return this.#read(window.now - BEHIND_MS, window.now);
    // A burst of changes has cut it short before the moment.
    return window.present || window.to >= at ? window : this.#read(at, end);
  }

  async #read(start, end) {
    const query = { stations: this.#stations, from: iso(start), to: iso(end) };
    const { present, frames, trains, ...times } = await get("/replay", query);
    const [from, to, now] = [times.from, times.to, times.now].map(Date.parse);
    const timed = [...frames, ...trains].map((frame) => ({ time: Date.parse(frame.at), frame }));
    timed.sort((a, b) => a.time - b.time);
    return { from, to, now, present, frames: timed };
  }

  #fail(at, error) {
    Object.assign(this, { at, playing: false });
    this.#window = null;
    this.#versions.clear();
    this.forget();
    for (const type of ["offline", "time"]) this.emit(type);
    this.emit("problem", error);
  }

  // The frames on the way are taken in silently; each station then gets one snapshot.
  #jump(window, at) {
    this.#window = window;
    this.#applied = 0;
    this.at = at;
    this.forget();
    this.#apply();
    for (const [station, version] of this.#versions) {
      this.emit("snapshot", { type: "snapshot", station, version, ...this.station(station) });
    }
    this.emit("time");
  }

  async #advance(elapsed) {
    const { to, present } = this.#window;
    const wanted = this.at + elapsed;
    this.at = Math.min(wanted, to);
    this.#apply((frame) => this.emit(frame.type, frame));
    this.emit("time");
    if (wanted <= to) return;
    const seek = this.#seeks + 1;
    await this.seek(to + 1);
    if (seek === this.#seeks && present && this.#window?.to - to < CAUGHT_UP_MS) this.play(false);
  }

  #apply(each) {
    const { frames } = this.#window;
    for (; frames[this.#applied]?.time <= this.at; this.#applied++) {
      this.keep(frames[this.#applied].frame);
      each?.(frames[this.#applied].frame);
    }
  }
}
