// What is unfinished at some stations: what whoever takes them has to know.

import { getLive, path } from "../core/api.js";
import { stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { fullTime } from "../core/time.js";
import { table } from "./tables.js";

const REFRESH_MS = 1500;
const STANDING = ["setting", "cancelling", "set"];

async function routesAt(station) {
  const { items } = await getLive(path`/stations/${station}/routes`);
  const standing = items.filter(({ state }) => STANDING.includes(state));
  // Every route over locked track reads as locked; one is enough to account for that track.
  const locked = items.filter(({ state }) => state === "locked");
  for (const route of locked.sort((a, b) => b.sections.length - a.sections.length)) {
    const explained = standing.flatMap(({ sections }) => sections);
    if (!route.sections.some((section) => explained.includes(section))) standing.push(route);
  }
  const words = ({ entry, exit, state, sections }) =>
    state === "locked"
      ? t("{sections} locked, signal closed", { sections: sections.join(", ") })
      : `${entry} → ${exit}`;
  return standing.map((route) => ({ station, words: words(route) }));
}

async function titlesAt(station) {
  return [station, new Map((await table(station, "objects")).map(({ id, title }) => [id, title]))];
}

async function read(stations) {
  const routes = (await Promise.all(stations.map(routesAt))).flat();
  const titles = new Map(await Promise.all(stations.map(titlesAt)));
  const { state } = desk;
  const named = ({ station, object }) => titles.get(station)?.get(object);
  const lines = (records, words) =>
    records
      .filter(({ station, open }) => open !== false && (!station || stations.includes(station)))
      .map((each) => [stationName(each.station), words(each)].flat().filter(Boolean).join(" · "));
  const restriction = (each) => [
    named(each),
    t("at most {limit} km/h", each),
    [each.start, each.end].map((time) => (time ? fullTime(time) : "…")).join(" – "),
    each.note,
  ];
  const order = ({ number, addressee, text }) => [`№ ${number}`, addressee, text];
  const stale = state.stations.filter(({ fresh }) => !fresh).map(({ id }) => ({ station: id }));
  const queued = state.routes.filter(({ status }) => status === "queued");
  const unlisted = state.alarm_count - state.alarms.length;
  const alarms = lines(state.alarms, (each) => [named(each), each.text]);
  if (unlisted > 0) alarms.push(t("and {count} more in the section", { count: unlisted }));
  const groups = [
    [t("No live indications"), lines(stale, () => t("its routes are unknown"))],
    [t("Blocked objects"), lines(state.blocks, (each) => [named(each), each.note])],
    [t("Speed restrictions in force"), lines(state.restrictions, restriction)],
    [t("Orders not yet accepted"), lines(state.orders, order)],
    [t("Open alarms"), alarms],
    [t("Routes in the queue"), lines(queued, (each) => each.routes.join(", "))],
    [t("Signals working automatically"), lines(state.automatic, (each) => each.route)],
    [t("Routes set"), lines(routes, (each) => each.words)],
  ];
  return state.known && stations.every((id) => desk.station(id)) ? groups.filter(([, items], index) => items.length || index > 0) : null;
}

function group([title, items]) {
  if (!items) return h("p.error", {}, title);
  const heading = h("h3", {}, title, ": ", h("span.muted", {}, items.length || t("none")));
  return h("section", {}, heading, h("ul", {}, items.map((words) => h("li", {}, words))));
}

/** An element that keeps itself up to date while in the page, once its first reading is in. */
export async function openItems(stations) {
  const attributes = { tabindex: 0, role: "group", "aria-label": t("Open items") };
  const element = h("div.open-items", attributes);
  async function refresh() {
    const groups = await read(stations).catch(() => null);
    showList(element, groups ?? [[t("The open items cannot be read just now.")]], group);
    setTimeout(() => element.isConnected && refresh(), REFRESH_MS);
  }
  await refresh();
  return element;
}
