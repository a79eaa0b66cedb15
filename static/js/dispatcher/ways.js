// What the route features know of a station: its routes, which are set, and the ways from a signal.
//
// A way is one route, or a through pass: train routes end to end.

import { getLive, path } from "../core/api.js";
import { config } from "../core/config.js";
import { desk } from "../core/desk.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { reported } from "../core/toast.js";
import { maySend } from "./commands.js";

const PAUSE_MS = 300;
const ASPECTS = { train: "open", shunt: "shunt" };

export const KINDS = { train: t("Train route"), shunt: t("Shunting route") };
export const runsTrains = () => maySend({ duty: "traffic" });
export const signalOf = (name) => `signal:${name}`;
export const nameOf = ({ entry, exit }) => `${entry}-${exit}`;

export function controls(station, object) {
  const { controller, districts = [] } = desk.station(station) ?? {};
  const district = districts.find(({ objects }) => objects.includes(object));
  return (district?.controller ?? controller) === config.user;
}

export function shows(station, object, token) {
  const { state, flags } = live.stateOf(station, object);
  return state === token || flags.includes(token);
}

const liesFor = (station, { points }) =>
  Object.entries(points).every(([name, lie]) => shows(station, `point:${name}`, lie));

export const sectionsOf = (route) => route.sections.map((name) => `section:${name}`);

export const isSet = (station, route) =>
  shows(station, signalOf(route.entry), ASPECTS[route.kind]) && liesFor(station, route);

/** Its signal may have closed, but the whole route is still held. */
export const isLocked = (station, route) =>
  route.sections.length > 0 &&
  sectionsOf(route).every((section) => shows(station, section, "locked")) &&
  liesFor(station, route);

/** A job's routes as one way. After a change of project, a past job's routes may be gone. */
export function wayOf(ids, routes) {
  const parts = ids.map((id) => routes.find((route) => route.id === id));
  if (parts.includes(undefined)) return { name: ids.join(", "), edges: [], sections: [] };
  const [{ entry, kind }, { exit }] = [parts[0], parts.at(-1)];
  const [edges, sections] = ["edges", "sections"].map((key) => parts.flatMap((part) => part[key]));
  return { name: nameOf({ entry, exit }), entry, exit, kind, edges, sections };
}

/** Where ways end, for a mark: an exit is a signal or else a node of the plan. */
export const placesOf = (exits) => ({ objects: exits.map(signalOf), nodes: exits });

const watchers = new Set();
live.on("change", ({ station }) => watchers.forEach((watcher) => watcher(station)));
desk.on("change", () => watchers.forEach((watcher) => watcher()));
live.on("snapshot", ({ station }) => watchers.forEach((watcher) => watcher(station)));

/**
 * Calls `listener(ways)` with the ways from a signal, and again as their obstacles change; or with
 * null, for the last time, once they cannot be known. Returns the function that stops it.
 */
export function watchWays(station, entry, listener) {
  let wanted = false;
  let reading = false;
  const stop = () => watchers.delete(refresh);
  const lose = () => stop() && listener(null);

  async function refresh(changed = station) {
    if (changed !== station) return;
    if (!live.station(station)?.fresh) return lose();
    wanted = true;
    if (reading) return;
    reading = true;
    while (wanted && watchers.has(refresh)) {
      wanted = false;
      const answer = await reported(getLive(path`/stations/${station}/exits`, { entry }));
      if (!answer) return lose();
      if (watchers.has(refresh)) listener(answer.items);
      await new Promise((resume) => setTimeout(resume, PAUSE_MS));
    }
    reading = false;
  }

  watchers.add(refresh);
  queueMicrotask(refresh);
  return stop;
}
