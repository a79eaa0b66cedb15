// Gives state to the plans, boards and overview that the server drew inside one element.
// Stations, objects, edges and nodes that are not drawn there are passed over.

import { startFlashing } from "./flash.js";
import { Pace } from "./pace.js";
import { Station } from "./station.js";

export class Plan {
  #stations = new Map();
  #pace;

  constructor(root) {
    for (const element of root.querySelectorAll("[data-station]:is(.plan, .board, .digest, .plan *, .board *)")) {
      const id = element.dataset.station;
      if (!this.#stations.has(id)) this.#stations.set(id, new Station(() => this.#pace?.redrawn(id)));
      this.#stations.get(id).add(element);
    }
    const paced = root.querySelector("[data-pace]");
    this.#pace = paced && new Pace(paced);
    startFlashing();
  }

  /** Shows `{id: {state, flags}}`, and leaves every other object as it is. */
  apply(station, objects) {
    this.#stations.get(station)?.apply(objects);
  }

  /** Makes one station unknown, or all of them. Marks and notes stay. */
  forget(station) {
    if (station === undefined) this.#stations.forEach((each) => each.forget());
    else this.#stations.get(station)?.forget();
  }

  /** Moves the token `name` in `data-marks` to exactly these `{objects, edges, nodes}`. */
  mark(station, name, targets = {}) {
    this.#stations.get(station)?.mark(name, targets);
  }

  /** Puts a few characters beside an object, such as a speed limit; "" removes them. */
  note(station, objectId, text) {
    this.#stations.get(station)?.note(objectId, text);
  }
}
