// Joins the route features, and offers every route by its name, as `Н-Н1`.

import { Problem } from "../core/api.js";
import { config } from "../core/config.js";
import { desk } from "../core/desk.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { oneAtATime } from "../core/rows.js";
import { routeActions } from "./route-actions.js";
import { askForRoute } from "./route-dialog.js";
import { RouteMarks } from "./route-marks.js";
import { addRoutePanel } from "./route-panel.js";
import { RoutePicker } from "./route-picker.js";
import { Spotlight } from "./spotlight.js";
import { KINDS, nameOf, runsTrains, signalOf } from "./ways.js";

const LONGEST_PASS = 3;
const TABLES_AT_ONCE = 10; // More would make a long task, and hold up the desk's own reads.

export function addRoutes(workplace) {
  const tables = new Map();
  const routesAt = (station) => tables.get(station) ?? [];
  const spotlight = new Spotlight(workplace.drawings);
  const marks = new RouteMarks(workplace.drawings);
  const picker = new RoutePicker(workplace, spotlight, routesAt);
  const showPanel = addRoutePanel(workplace, spotlight, routesAt);
  const mark = (station) => tables.has(station) && marks.show(station, routesAt(station));

  async function load(station) {
    if (tables.has(station)) return;
    const routes = await workplace.table(station, "routes");
    if (tables.has(station)) return;
    tables.set(station, routes);
    mark(station);
    showPanel();
    picker.show();
  }

  // A card shows no routes, so its station's table waits until the dock or an action needs it.
  const cards = new Set([...document.querySelectorAll(".digest")].map(({ dataset }) => dataset.station));
  const listed = (id) => [...desk.state.routes, ...desk.state.automatic].some(({ station }) => station === id);
  // Nobody asked for this reading, so its failure is not told: the next word from the desk tries again.
  const passOver = (error) => {
    if (!(error instanceof Problem)) throw error;
  };
  const loadAll = oneAtATime(async () => {
    const wanted = config.follow.filter((id) => !tables.has(id) && (!cards.has(id) || listed(id)));
    while (wanted.length) await Promise.all(wanted.splice(0, TABLES_AT_ONCE).map((id) => load(id).catch(passOver)));
  });
  if (live.online) loadAll();
  live.on("online", loadAll);
  for (const type of ["snapshot", "change"]) {
    live.on(type, ({ station }) => tables.has(station) && marks.showShunting(station, routesAt(station)));
  }
  desk.watch(({ known }) => {
    if (known) loadAll();
    config.follow.forEach(mark);
    showPanel();
  });

  workplace.offer(async (station) => {
    if (!runsTrains()) return [];
    await load(station);
    const routes = routesAt(station);
    const from = (entry) => ({
      name: `${entry}-`,
      title: t("Set a route from {name}…", { name: entry }),
      object: signalOf(entry),
      run: () => picker.start(station, entry, true),
    });
    const between = ({ entry, exit, title }) => ({
      name: nameOf({ entry, exit }),
      title,
      run: () => {
        picker.stop();
        askForRoute(workplace, spotlight, station, entry, exit);
      },
    });
    const entries = [...new Set(routes.map(({ entry }) => entry))];
    return [
      ...entries.map(from),
      ...entries.flatMap((entry) => exitsFrom(entry, routes)).map(between),
      ...routeActions(spotlight, station, routes),
    ];
  });
}

/** Each exit once, with what the confirmation will open with. The server has the last word. */
function exitsFrom(entry, routes) {
  const leaving = (names, kind) =>
    routes
      .filter((route) => route.kind === kind && names.includes(route.entry))
      .map(({ exit }) => exit);
  const titles = new Map();
  const note = (exits, title) =>
    exits.forEach((exit) => titles.has(exit) || titles.set(exit, title));
  let reached = [entry];
  for (let length = 1; length <= LONGEST_PASS; length++) {
    reached = leaving(reached, "train");
    note(reached, length === 1 ? KINDS.train : t("Through pass"));
  }
  note(leaving([entry], "shunt"), KINDS.shunt);
  return [...titles].map(([exit, title]) => ({ entry, exit, title }));
}
