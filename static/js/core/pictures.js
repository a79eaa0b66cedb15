// Stations as the frames so far have shown them: the same for the live socket and for the player.

import { Emitter } from "./emitter.js";

const UNKNOWN = { state: "unknown", flags: [] };

export class Pictures extends Emitter {
  #stations = new Map();

  /** `{fresh, impulses: Set, unknown: Set, objects}`, or undefined before the station's snapshot. */
  station(id) {
    return this.#stations.get(id);
  }

  stateOf(station, object) {
    return this.#stations.get(station)?.objects[object] ?? UNKNOWN;
  }

  keep({ type, station, fresh, impulses, unknown, on, off, objects }) {
    if (type === "snapshot") {
      const sets = { impulses: new Set(impulses), unknown: new Set(unknown) };
      this.#stations.set(station, { fresh, ...sets, objects: { ...objects } });
    } else if (type === "change") {
      const kept = this.#stations.get(station);
      for (const name of on) kept.impulses.add(name);
      for (const name of off) kept.impulses.delete(name);
      Object.assign(kept.objects, objects);
    }
  }

  forget() {
    this.#stations.clear();
  }
}
