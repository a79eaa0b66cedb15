// Lasting marks of routes on the plan: being set, queued, automatic, and shunting.

import { desk } from "../core/desk.js";
import { isSet, placesOf, sectionsOf, shows, signalOf, wayOf } from "./ways.js";

export class RouteMarks {
  #drawings;
  #shunting = new Map();

  constructor(drawings) {
    this.#drawings = drawings;
  }

  show(station, routes) {
    const automatic = here(station, desk.state.automatic).map(({ route }) => wayOf([route], routes));
    const mark = (name, targets) => this.#drawings.mark(station, name, targets);
    for (const status of ["setting", "queued"]) mark(status, along(ways(station, routes, status)));
    mark("automatic", { objects: automatic.map(({ entry }) => signalOf(entry)) });
    this.showShunting(station, routes);
  }

  /** The one mark that depends on the indications as well as on the desk. */
  showShunting(station, routes) {
    this.#drawings.mark(station, "shunt", { objects: this.#shuntingSections(station, routes) });
  }

  // TS tells a route's kind only by its signal, which closes behind the movement. So a section
  // is remembered as a shunting one until it is released or its state is lost.
  #shuntingSections(station, routes) {
    const set = (kind) => routes.filter((route) => route.kind === kind && isSet(station, route));
    const setting = ways(station, routes, "setting").filter(({ kind }) => kind === "shunt");
    const known = [...(this.#shunting.get(station) ?? []), ...[...set("shunt"), ...setting].flatMap(sectionsOf)];
    if (known.length === 0) return known;
    const trains = new Set(set("train").flatMap(sectionsOf));
    const held = (section) => shows(station, section, "locked") && !trains.has(section);
    this.#shunting.set(station, new Set(known.filter(held)));
    return this.#shunting.get(station);
  }
}

const here = (station, records) => records.filter((record) => record.station === station);

const ways = (station, routes, wanted) =>
  here(station, desk.state.routes)
    .filter(({ status }) => status === wanted)
    .map((job) => wayOf(job.routes, routes));

function along(some) {
  const { objects, nodes } = placesOf(some.map(({ exit }) => exit));
  objects.push(...some.map(({ entry }) => signalOf(entry)));
  return { objects, nodes, edges: some.flatMap(({ edges }) => edges) };
}
