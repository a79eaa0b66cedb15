// What the desk's features share: the drawings, the active station, and what can be done there.
//
// An action is `{name, title, object?, danger?, atOnce?, run()}`. The command bar completes every
// action by its name and title, and an object's menu lists those on that object; so whatever a
// feature offers can be reached by mouse and by keyboard alike. `atOnce` marks one that changes
// something without asking for confirmation.

import { path } from "../core/api.js";
import { config } from "../core/config.js";
import { h } from "../core/dom.js";
import { Emitter } from "../core/emitter.js";
import { live } from "../core/live.js";
import { Drawings } from "../plan/drawings.js";
import { table } from "./tables.js";

export class Workplace extends Emitter {
  #station = config.station ?? (config.stations.find(({ own }) => own) ?? config.stations[0])?.id;
  #sources = [];
  #clickHandlers = [];

  constructor(root) {
    super();
    this.drawings = new Drawings(root);
    this.drawings.follow(live, config.follow);
    for (const type of ["click", "contextmenu"]) {
      root.addEventListener(type, (event) => this.#click(event));
    }
  }

  get station() {
    return this.#station;
  }

  /** Emits `station`. A station that this page does not show is opened instead. */
  activate(station) {
    if (station === this.#station) return;
    if (!config.follow.includes(station)) return location.assign(path`/dispatcher/${station}`);
    this.#station = station;
    this.emit("station", station);
  }

  /** `source(station)` gives, or resolves with, the feature's actions there as things stand. */
  offer(source) {
    this.#sources.push(source);
  }

  async actions(station) {
    return (await Promise.all(this.#sources.map((source) => source(station)))).flat();
  }

  /** `handler({station, object, node, event})` returns true to keep a click from later handlers. */
  onClick(handler) {
    this.#clickHandlers.push(handler);
  }

  table = table;

  async object(station, id) {
    return (await this.table(station, "objects")).find((object) => object.id === id);
  }

  /** Adds a panel to the dock and returns its list. With no `emptyText`, it hides while empty. */
  panel(name, title, emptyText) {
    const list = h("ul", { "data-empty": emptyText });
    const section = h("section.panel", { "data-panel": name }, h("h2", {}, title), list);
    document.getElementById("dock").append(section);
    return list;
  }

  #click(event) {
    const station = event.target.closest("[data-station]")?.dataset.station;
    if (!station || event.target.closest("a") || !live.online) return;
    const { object } = event.target.closest("[data-object]")?.dataset ?? {};
    const { node } = event.target.closest("[data-node]")?.dataset ?? {};
    if (object === undefined && node === undefined) return;
    event.preventDefault();
    this.activate(station);
    this.#clickHandlers.some((handler) => handler({ station, object, node, event }));
  }
}
