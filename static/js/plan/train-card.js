// A train's card: its delay, what it did last, and where it calls next.

import { getLive, path, withQuery } from "../core/api.js";
import { stationName } from "../core/config.js";
import { tell } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { clockTime } from "../core/time.js";

const CALLS = 5;
const REFRESH_MS = 2000;
const EVENTS = {
  arrival: (values) => t("Arrived at {station} at {time}, track {track}", values),
  departure: (values) => t("Left {station} at {time} from track {track}", values),
  pass: (values) => t("Passed {station} at {time} on track {track}", values),
};

/** Each is given the train as the API shows it, and returns further content for the card. */
export const cardParts = [];

export const minutesLate = (delay) => Math.trunc((delay ?? 0) / 60);

export function describeDelay(delay) {
  const minutes = minutesLate(delay);
  if (delay === null) return "";
  if (minutes > 0) return t("Running {minutes} min late", { minutes });
  return minutes < 0 ? t("Running {minutes} min early", { minutes: -minutes }) : t("Running to time");
}

/** The card of a past moment, which holds only what the plate does. */
export function openPastCard(train, at) {
  const query = { train: train.number, at: new Date(at).toISOString() };
  tell(t("Train {number}", train), h("div.train-card", {}, summary(train), graphLink(query)));
}

/** It is kept up to date, and closes with the connection. `buttons(train)` gives its actions. */
export async function openCard({ id }, live, buttons = () => []) {
  const read = () => getLive(path`/trains/${id}`);
  const first = await read();
  if (document.querySelector("dialog[open]") || !live.online) return;
  const body = h("div.train-card");
  const dialog = tell("", body);
  let shown = "";
  const show = (train) => {
    if (shown === (shown = JSON.stringify(train))) return;
    dialog.querySelector("h2").textContent = dialog.ariaLabel = t("Train {number}", train);
    const parts = [summary(train), lastEvent(train), calls(train), cardParts.map((part) => part(train))];
    const actions = h("div.actions", {}, buttons(train, () => dialog.close()));
    body.replaceChildren(h("div", {}, parts, graphLink({ train: train.number }), actions));
  };
  show(first);
  const close = () => dialog.close();
  const timer = setInterval(() => (live.online ? read().then(show, close) : close()), REFRESH_MS);
  dialog.addEventListener("close", () => clearInterval(timer));
}

const graphLink = (query) => h("p", {}, h("a", { href: withQuery("/graph", query) }, t("Show this train on the graph")));

function summary({ station, sections, sure, temporary, delay }) {
  const where = `${stationName(station)}: ${sections.map((id) => id.replace(/^\w+:/, "")).join(", ")}`;
  return [
    h("p", {}, where, !sure && h("strong", {}, ` · ${t("Last seen here")}`)),
    h("p", {}, temporary ? t("Not identified: the number is a temporary one.") : describeDelay(delay)),
  ];
}

function lastEvent({ last_event: event }) {
  const values = event && { ...event, station: stationName(event.station), time: clockTime(event.at) };
  return event && h("p", {}, EVENTS[event.kind](values));
}

function calls(train) {
  const time = (at) => (at ? clockTime(at).slice(0, 5) : "—");
  const row = (cell, words) => h("tr", {}, words.map((word) => h(cell, {}, word)));
  const rows = train.calls
    .slice(0, CALLS)
    .map(({ station, arrival, departure }) =>
      row("td", [stationName(station), time(arrival === departure ? null : arrival), time(departure)]),
    );
  return rows.length > 0 && h("table", {}, row("th", [t("Next by the timetable"), t("Arr."), t("Dep.")]), rows);
}
