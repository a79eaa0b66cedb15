// Routes in the dock: the queue, those under way, automatic working, and the latest outcomes.

import { config, stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { statusChip, statusWord } from "../core/statuses.js";
import { clockTime } from "../core/time.js";
import { reported, toast } from "../core/toast.js";
import { routeActions } from "./route-actions.js";
import { reversalFor } from "./route-dialog.js";
import { KINDS, runsTrains, wayOf } from "./ways.js";

const OUTCOMES = 4;

export function addRoutePanel(workplace, spotlight, routesAt) {
  const list = workplace.panel(
    "routes",
    t("Routes and queue"),
    t("No route is waiting or under way."),
  );
  let followed = new Set();

  function show() {
    const here = ({ station }) => config.follow.includes(station) && routesAt(station).length > 0;
    const jobs = desk.state.routes.filter(here);
    const over = jobs.filter((job) => !job.open && !((job.automatic || job.for_train) && job.status === "done"));
    const endOf = (job) => Date.parse(job.stages.at(-1).at);
    const latest = over.sort((a, b) => endOf(b) - endOf(a)).slice(0, OUTCOMES);
    const open = jobs.filter((job) => job.open);
    showList(list, [...open, ...desk.state.automatic.filter(here), ...latest], draw);
    over.filter(({ id }) => followed.has(id)).forEach(announce);
    followed = new Set(open.filter(({ user }) => user === config.user).map(({ id }) => id));
  }

  // A route that fails after it was accepted must not pass unnoticed.
  function announce({ station, routes, status, cause }) {
    if (status === "done" || !cause || cause.reason === "handed_over") return;
    const { name } = wayOf(routes, routesAt(station));
    toast(`${stationName(station)}, ${name}: ${statusWord(status)}. ${cause.text}`, "danger");
    spotlight.flag(station, cause.object);
  }

  function draw(record) {
    const { id, at, station, user, status, cause, route } = record;
    const way = wayOf(route ? [route] : record.routes, routesAt(station));
    const chip = route ? h("span.chip.good", {}, t("automatic working")) : statusChip(status);
    const locate = () => spotlight.flag(station, cause.object);
    const tone = status === "queued" ? "muted" : "cause";
    return h(
      "li",
      { "data-route": way.name, "data-job": id },
      h("p.line", {}, h("code", {}, way.name), chip),
      h("p.muted", {}, [stationName(station), describe(record, way)].filter(Boolean).join(" · ")),
      cause &&
        (cause.object
          ? h(
              `button.locate.${tone}`,
              { onclick: locate, title: t("Show it on the plan") },
              cause.text,
            )
          : h(`p.${tone}`, {}, cause.text)),
      h("p.line.foot", {}, h("span.muted", {}, `${clockTime(at)} · ${user}`), buttons(record)),
    );
  }

  function buttons({ id, station, open, route, cause }) {
    if (!open || !runsTrains()) return null;
    const button = (words, run) =>
      h("button.small", { "data-acts": true, onclick: () => reported(run()) }, words);
    const actions = routeActions(spotlight, station, routesAt(station));
    const own = actions.find(({ target }) => target === id);
    const row = h(
      "span.buttons",
      {},
      own && button(route ? t("End it…") : t("Cancel it…"), own.run),
    );
    reported(reversalFor(workplace, station, cause)).then(
      (reverse) => reverse && row.prepend(button(t("Reverse the line…"), reverse)),
    );
    return row;
  }

  return show;
}

function describe({ cancellation, for_train, routes = [] }, way) {
  if (for_train) return t("Automatically (ARS), for train {number}", { number: for_train });
  if (cancellation) return t("Cancellation of the route");
  return routes.length > 1 ? t("Through pass") : KINDS[way.kind];
}
