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
    const here = (records) => records.filter((record) => record.station === station);
    const ways = (wanted) =>
      here(desk.state.routes)
        .filter(({ status }) => status === wanted)
        .map((job) => wayOf(job.routes, routes));
    const automatic = here(desk.state.automatic).map(({ route }) => wayOf([route], routes));
    const setting = ways("setting");
    const mark = (name, targets) => this.#drawings.mark(station, name, targets);
    mark("setting", along(setting));
    mark("queued", along(ways("queued")));
    mark("automatic", { objects: automatic.map(({ entry }) => signalOf(entry)) });
    mark("shunt", { objects: this.#shuntingSections(station, routes, setting) });
  }

  // TS tells a route's kind only by its signal, which closes behind the movement. So a section
  // is remembered as a shunting one until it is released or its state is lost.
  #shuntingSections(station, routes, setting) {
    const set = routes.filter((route) => isSet(station, route));
    const ofKind = (ways, wanted) => ways.filter(({ kind }) => kind === wanted).flatMap(sectionsOf);
    const trains = new Set(ofKind(set, "train"));
    const known = [
      ...(this.#shunting.get(station) ?? []),
      ...ofKind([...set, ...setting], "shunt"),
    ];
    const held = (section) => shows(station, section, "locked") && !trains.has(section);
    this.#shunting.set(station, new Set(known.filter(held)));
    return this.#shunting.get(station);
  }
}

function along(ways) {
  const { objects, nodes } = placesOf(ways.map(({ exit }) => exit));
  objects.push(...ways.map(({ entry }) => signalOf(entry)));
  return { objects, nodes, edges: ways.flatMap(({ edges }) => edges) };
}
