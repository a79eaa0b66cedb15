// The alarm sound. Of a browser's windows, the one that holds a lease in localStorage makes it.
//
// Web Locks would do the same, but are missing where a control room's network has no TLS.

import { newRequestId } from "../core/api.js";
import { Speaker } from "./speaker.js";

const LEASE = "alarm-sound";
const LEASE_MS = 3000;
const TUNES = {
  high: { hertz: [988, 784, 988, 784, 988], seconds: 0.14, everyMs: 1800 },
  medium: { hertz: [660, 660], seconds: 0.25, everyMs: 4800 },
  low: { hertz: [440], seconds: 0.4, everyMs: 14_800 },
};

export class Sound {
  #speaker;
  #id = newRequestId();
  #last = { priority: null, at: -Infinity };

  constructor(onChange) {
    this.#speaker = new Speaker(onChange);
    for (const type of ["pointerup", "keydown"]) {
      addEventListener(type, () => this.#speaker.allowed || this.#speaker.wake(), true);
    }
    addEventListener("pagehide", () => this.#holder === this.#id && localStorage.removeItem(LEASE));
  }

  /** Whether neither this window nor another can make a sound. */
  get blocked() {
    return !this.#speaker.allowed && !this.#holder;
  }

  /** To be called each second, with the priority to sound if there is one. */
  keep(priority) {
    const holder = this.#holder;
    if (!this.#speaker.allowed || (holder && holder !== this.#id)) return;
    localStorage.setItem(LEASE, JSON.stringify({ id: this.#id, at: Date.now() }));
    // Two windows can claim at once, so a claim counts only when it has stood for a turn.
    if (!holder) return;
    const at = performance.now();
    if (priority === this.#last.priority && at - this.#last.at < TUNES[priority]?.everyMs) return;
    this.#last = { priority, at };
    if (priority) this.#speaker.play(TUNES[priority]);
  }

  get #holder() {
    const lease = JSON.parse(localStorage.getItem(LEASE));
    return lease && Math.abs(Date.now() - lease.at) < LEASE_MS ? lease.id : null;
  }
}
