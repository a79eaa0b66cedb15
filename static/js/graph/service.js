// The form for one train of the timetable.

import { config } from "../core/config.js";
import { ask, field } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { rowsOf } from "./axis.js";
import { HOUR, MINUTE, clockText } from "./zone.js";

const TIME = "\\d{1,3}:[0-5]\\d(:[0-5]\\d)?";
const TITLES = [t("Station"), t("Arrival"), t("Departure"), t("Station track")];

function secondsOf(text) {
  const [hours, minutes, seconds = 0] = text.split(":").map(Number);
  return text ? hours * HOUR + minutes * MINUTE + seconds : null;
}

/** A value that the published project lacks is still offered, so that it is not lost. */
function options(pairs, chosen) {
  const all = pairs.some(([value]) => value === chosen) ? pairs : [...pairs, [chosen, chosen]];
  return all.map(([value, words]) => h("option", { value, selected: value === chosen }, words));
}

/** The station after this one, going on the same way along the graph. */
function following(row) {
  const place = (tr) => config.stations.findIndex(({ id }) => id === tr?.querySelector("select").value);
  const way = place(row.previousElementSibling) > place(row) ? -1 : 1;
  return (config.stations[place(row) + way] ?? config.stations[0]).id;
}

function callRow([station, arrival, departure, track]) {
  const time = (value, label) =>
    h("input", { value: value === null ? "" : clockText(value), pattern: TIME, size: 7, title: "07:05, 25:10:30", "aria-label": label });
  const tracksAt = (id, chosen) => options(["", ...(rowsOf(id)[0]?.tracks.keys() ?? [])].map((name) => [name, name]), chosen);
  const tracks = h("select", { "aria-label": TITLES[3] }, tracksAt(station, track));
  const onchange = ({ target }) => tracks.replaceChildren(...tracksAt(target.value, ""));
  const stations = options(config.stations.map(({ id, name }) => [id, name]), station);
  const button = (sign, title, onclick) => h("button.small", { type: "button", title, "aria-label": title, onclick }, sign);
  const cells = [
    h("select", { "aria-label": TITLES[0], onchange }, stations),
    time(arrival, TITLES[1]),
    time(departure, TITLES[2]),
    tracks,
    button("+", t("Add a station after this one"), () => row.after(callRow([following(row), null, null, ""]))),
    button("✕", t("Leave this station out"), () => row.parentElement.children.length > 1 && row.remove()),
  ];
  const row = h("tr", {}, cells.map((cell) => h("td", {}, cell)));
  return row;
}

function callOf(row) {
  const [station, arrival, departure, track] = [...row.querySelectorAll("input, select")].map(({ value }) => value);
  return [station, secondsOf(arrival), secondsOf(departure), track];
}

/** `warning` says why a change that was made by dragging has not been saved. */
export function askService({ number, days, calls }, send, warning) {
  const blank = config.stations.slice(0, 2).map(({ id }) => [id, null, null, ""]);
  const body = h("tbody", {}, (calls.length ? calls : blank).map(callRow));
  return ask({
    title: number ? t("Train {number}", { number }) : t("New train"),
    confirm: t("Save to the draft"),
    content: [
      warning && h("p.error", {}, warning),
      field(t("Train number"), h("input", { name: "number", value: number, required: true, maxlength: 40 })),
      field(t("Days it runs: daily, mon-fri, sat sun…"), h("input", { name: "days", value: days })),
      h("table.calls", {}, h("thead", {}, h("tr", {}, TITLES.map((title) => h("th", {}, title)))), body),
    ],
    send: (values) => send({ number: values.number.trim(), days: values.days, calls: [...body.children].map(callOf) }),
  });
}
