// Everything open at the desk (GET /desk), read again whenever the socket says that it changed.

import { getLive } from "./api.js";
import { Emitter } from "./emitter.js";
import { live } from "./live.js";

const PAUSE_MS = 100;
const RETRY_MS = 1000;
const LISTS = "stations commands routes automatic blocks restrictions handovers orders alarms";
/** What is shown while the server cannot be heard: nothing, rather than something old. */
const UNKNOWN = {
  known: false,
  whole: false,
  alarm_count: 0,
  ...Object.fromEntries(LISTS.split(" ").map((name) => [name, []])),
};
const FAILED = { ...UNKNOWN, failed: true };

class Desk extends Emitter {
  state = UNKNOWN;
  #wanted = false;
  #reading = false;
  /** A standby has said that it cannot hear the keeper, and so would not tell us of a change. */
  #lost = false;
  #retry = null;

  constructor() {
    super();
    live.on("desk", ({ lost }) => {
      this.#lost = lost ?? this.#lost;
      if (lost) this.#set(FAILED);
    });
    for (const type of ["online", "desk", "snapshot"]) live.on(type, () => this.refresh());
    live.on("change", ({ objects }) => "mode:station" in objects && this.refresh());
    live.on("offline", () => {
      this.#lost = false;
      this.#set(UNKNOWN);
    });
    this.refresh();
  }

  /** Calls the listener now, and after every change. */
  watch(listener) {
    this.on("change", listener);
    listener(this.state);
  }

  station(id) {
    return this.state.stations.find((station) => station.id === id);
  }

  async refresh() {
    this.#wanted = true;
    if (this.#reading) return;
    this.#reading = true;
    while (this.#wanted && live.online && !this.#lost) {
      this.#wanted = false;
      const state = await getLive("/desk").catch(() => null);
      // Through a web node, it may lack the zones that did not answer.
      const whole = Boolean(state) && !state.missing_zones?.length;
      if (!live.online) this.#set(UNKNOWN);
      else this.#set(state && !this.#lost ? { ...state, known: true, whole } : FAILED);
      if (state && !whole) this.#retry ??= setTimeout(() => this.#again(), RETRY_MS);
      this.#wanted ||= !state;
      await new Promise((resume) => setTimeout(resume, state ? PAUSE_MS : RETRY_MS));
    }
    this.#reading = false;
  }

  #again() {
    this.#retry = null;
    this.refresh();
  }

  #set(state) {
    this.state = state;
    this.emit("change", state);
  }
}

export const desk = new Desk();
