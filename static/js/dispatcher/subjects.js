// What a responsible command acts on, and the state of that now, on any view.

import { get, path } from "../core/api.js";
import { config } from "../core/config.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { describeState } from "./menu.js";
import { table } from "./tables.js";

const DRAW_MS = 250;
const POLL_MS = 750;
const TRUSTED_MS = 2500;

export const isMarked = ({ state, flags }) => [state, ...flags].includes("releasing");

/** An element that keeps itself up to date for as long as it stays in the page. */
export function subjectStates({ station, object, action, opens_for }) {
  const list = h("ul.subjects", { "aria-label": t("Present state") });
  const read = reader(station);
  let objects, commands;

  function draw() {
    if (!objects) return;
    const states = read();
    if (!states) return showList(list, [[t("No live indications")]], line);
    const target = commands.find(({ name }) => name === opens_for)?.object ?? object;
    const concerned = ({ id, kind }) =>
      action === "release" ? kind === "section" && isMarked(states[id]) : id === target;
    const rows = objects.filter(concerned).map((o) => [o.kind === "lamp" ? `«${o.title}»` : o.title, describeState(o, states[o.id])]);
    if (action === "release" && !rows.length) rows.push([t("No section shows as marked.")]);
    showList(list, rows, line);
  }

  async function load() {
    const tables = [table(station, "objects"), table(station, "commands")];
    [objects, commands] = await Promise.all(tables).catch(() => []);
  }

  const step = () => (objects ? draw() : load().then(draw));
  const timer = setInterval(() => (list.isConnected ? step() : clearInterval(timer)), DRAW_MS);
  step();
  return list;
}

const line = ([title, state]) => h("li", {}, title, state && [": ", h("b", {}, state)]);

/** Gives a function for the station's states, or null while they are not known to be live. */
function reader(station) {
  if (config.follow.includes(station)) {
    return () => (live.station(station)?.fresh ? live.station(station).objects : null);
  }
  // The socket does not bring this station.
  let answer = null;
  let askedAt = 0;
  async function poll() {
    askedAt = Infinity;
    answer = await get(path`/stations/${station}/state`).catch(() => null);
    askedAt = performance.now();
  }
  return () => {
    if (performance.now() - askedAt > POLL_MS) poll();
    const recent = answer?.fresh && live.online && live.now() - Date.parse(answer.at) < TRUSTED_MS;
    return recent ? answer.objects : null;
  };
}
