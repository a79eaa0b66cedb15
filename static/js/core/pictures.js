// Stations as the frames so far have shown them: the same for the live socket and for the player.

import { Emitter } from "./emitter.js";

const UNKNOWN = { state: "unknown", flags: [] };

export class Pictures extends Emitter {
  #stations = new Map();
  #trains = new Map();

  /** `{fresh, impulses: Set, unknown: Set, objects}`, or undefined before the station's snapshot. */
  station(id) {
    return this.#stations.get(id);
  }

  trains(station) {
    return this.#trains.get(station) ?? [];
  }

  stateOf(station, object) {
    return this.#stations.get(station)?.objects[object] ?? UNKNOWN;
  }

  keep({ type, station, fresh, impulses, unknown, on, off, objects, trains }) {
    if (type === "snapshot") {
      const sets = { impulses: new Set(impulses), unknown: new Set(unknown) };
      this.#stations.set(station, { fresh, ...sets, objects: { ...objects } });
    } else if (type === "change") {
      const kept = this.#stations.get(station);
      for (const name of on) kept.impulses.add(name);
      for (const name of off) kept.impulses.delete(name);
      Object.assign(kept.objects, objects);
    } else if (type === "trains") this.#trains.set(station, trains);
  }

  forget() {
    this.#stations.clear();
    this.#trains.clear();
  }
}
