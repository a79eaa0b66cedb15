// Passing marks on the plan: the way that is being considered, and what stands in a route's way.

import { placesOf, signalOf } from "./ways.js";

const LINGER_MS = 10_000;

export class Spotlight {
  #drawings;
  #looked = null;
  #flagged = null;
  #timer;

  constructor(drawings) {
    this.#drawings = drawings;
  }

  /** Shows a way and its obstacle; with no way, shows none. */
  preview(station, way) {
    const { objects, nodes } = placesOf(way ? [way.exit] : []);
    if (way) objects.push(signalOf(way.entry));
    this.#drawings.mark(station, "preview", { objects, nodes, edges: way?.edges });
    this.#looked = way ? { station, object: way.obstacle?.object } : null;
    this.#showObstacle(station);
  }

  /** Brings the obstacle of a refusal into view, and marks it for a while. */
  flag(station, object) {
    this.#unflag();
    if (!object) return;
    this.#flagged = { station, object };
    this.#timer = setTimeout(() => this.#unflag(), LINGER_MS);
    this.#drawings.reveal(station, object);
    this.#showObstacle(station);
  }

  /** Awaits a request, and flags the object that its refusal names. */
  async explained(station, pending) {
    this.#unflag();
    try {
      return await pending;
    } catch (problem) {
      this.flag(station, problem.object);
      throw problem;
    }
  }

  #unflag() {
    const station = this.#flagged?.station;
    clearTimeout(this.#timer);
    this.#flagged = null;
    this.#showObstacle(station);
  }

  // While a way is previewed, an earlier refusal's obstacle would be taken for its own.
  #showObstacle(station) {
    const shown = [this.#looked, this.#flagged].find((each) => each && each.station === station);
    this.#drawings.mark(station, "obstacle", { objects: shown?.object ? [shown.object] : [] });
  }
}
