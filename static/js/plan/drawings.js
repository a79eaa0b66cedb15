// The drawings inside one element: their state, their pan and zoom, and finding an object on them.

import { Plan } from "./plan.js";
import { Viewport } from "./viewport.js";

const ZOOM_STEP = 1.4;

export class Drawings extends Plan {
  #root;
  #viewports;

  constructor(root) {
    super(root);
    this.#root = root;
    this.#viewports = [...root.querySelectorAll("svg.plan")].map((svg) => new Viewport(svg));
    for (const button of root.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => this.#zoom(button.dataset.zoom));
    }
  }

  /** Keeps the drawings, and any `data-stale` notices, in step with the socket. */
  follow(live, stations) {
    const notices = [...this.#root.querySelectorAll("[data-stale]")];
    const show = (station) => {
      const known = live.station(station);
      if (known) this.apply(station, known.objects);
      else this.forget(station);
      for (const notice of notices) if (notice.dataset.stale === station) notice.hidden = known?.fresh ?? false;
    };
    stations.filter((station) => live.station(station)).forEach(show);
    live.on("snapshot", ({ station }) => show(station));
    live.on("change", ({ station, objects }) => this.apply(station, objects));
    live.on("offline", () => stations.forEach(show));
  }

  element(station, object) {
    const selector = `[data-station="${CSS.escape(station)}"] [data-object="${CSS.escape(object)}"]`;
    return this.#root.querySelector(selector);
  }

  /** Brings an object into view. False if it is not drawn here. */
  reveal(station, object) {
    const element = this.element(station, object);
    if (element?.closest("svg")) this.#viewports.forEach((viewport) => viewport.reveal(element));
    else element?.scrollIntoView({ block: "nearest" });
    return element !== null;
  }

  #zoom(way) {
    const [viewport] = this.#viewports;
    if (way === "reset") viewport.reset();
    else viewport.zoom(way === "in" ? ZOOM_STEP : 1 / ZOOM_STEP);
  }
}
