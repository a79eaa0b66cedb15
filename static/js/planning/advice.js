// Advice, the decisions in force and coming conflicts, as a list for the desk and the graph.

import { act, newRequestId, path } from "../core/api.js";
import { config, stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { clockTime } from "../core/time.js";
import { reported } from "../core/toast.js";

const CONFLICTS = 3;
const minutes = (seconds) => Math.round(Math.abs(seconds) / 60);
const minuteOf = (time) => clockTime(time).slice(0, 5);
const isMine = (station) => desk.station(station)?.controller === config.user;
const about = (one, other) => [one, other].sort().join();

function title({ kind, station, first, held }) {
  const values = { first, held, station: stationName(station) };
  return kind === "cross"
    ? t("{station}: {held} waits to cross {first}", values)
    : t("{station}: {first} overtakes {held}", values);
}

function cost({ train, loses, change }) {
  const words = minutes(loses)
    ? t("{train} loses {minutes} min", { train, minutes: minutes(loses) })
    : t("{train} loses no time", { train });
  return minutes(change) ? `${words} (${change > 0 ? "+" : "−"}${minutes(change)})` : words;
}

function conflictWords({ kind, train, other, track, towards }) {
  const values = { train, other: other || t("an unknown train"), track };
  if (kind === "blocked") return t("{train} waits for a blocked line", values);
  if (kind === "crossing") return t("{train} meets {other} on single track", values);
  if (kind === "following") return t("{train} catches up with {other}", values);
  if (track) return t("{train} finds track {track} taken", values);
  return t("{train} waits for a track at {station}", { train, station: stationName(towards) });
}

const accept = ({ id, station }) =>
  act("POST", path`/stations/${station}/decisions`, { advice: id, request_id: newRequestId() });

/** Accepting, as actions for the command bar. */
export const adviceActions = (forecast, station) =>
  (forecast?.advice ?? [])
    .filter((advice) => advice.station === station && isMine(station))
    .map((advice) => ({
      name: `${t("advice")} ${advice.held}`,
      title: title(advice),
      atOnce: true,
      run: () => accept(advice),
    }));

function button(words, run) {
  const onclick = async ({ currentTarget }) => {
    currentTarget.disabled = true;
    await reported(run());
    currentTarget.disabled = false;
  };
  return h("button.small", { type: "button", "data-acts": true, onclick }, words);
}

function draw({ type, id, station, words, detail, mine, better }) {
  const chip = {
    advice: better ? h("span.chip.good", {}, t("saves time")) : h("span.chip", {}, t("as forecast")),
    decision: h("span.chip.busy", {}, t("advice agreed")),
    conflict: h("span.chip.warning", {}, t("conflict ahead")),
  }[type];
  const action =
    type === "advice"
      ? button(t("Accept the advice"), () => accept({ id, station }))
      : button(t("Call it off"), () => act("DELETE", path`/decisions/${id}`));
  return h(
    "li",
    { "data-planning": type },
    h("p", {}, type === "conflict" ? words : h("b", {}, words)),
    type === "conflict"
      ? h("p.line", {}, h("span.muted", {}, detail), chip)
      : [h("p.muted", {}, detail), h("p.line.foot", {}, chip, mine && action)],
  );
}

/** Only what is drawn goes into an item, so that it keeps its element while the seconds move. */
function itemsOf({ advice, decisions, conflicts }) {
  const item = (type, { id, station }, words, detail, more) => {
    const mine = type !== "conflict" && isMine(station);
    return { type, id, station, words, detail, mine, ...more };
  };
  const covered = new Set([...advice, ...decisions].map(({ first, held }) => about(first, held)));
  const others = conflicts.filter(({ train, other }) => !covered.has(about(train, other)));
  const when = (time, words) => `${minuteOf(time)} · ${words}`;
  return [
    ...decisions.map((each) =>
      item("decision", each, title({ ...each, kind: each.manoeuvre }), when(each.at, each.user)),
    ),
    ...advice.map((each) =>
      item("advice", each, title(each), each.costs.map(cost).join(" · "), { better: each.gain > 0 }),
    ),
    ...others
      .slice(0, CONFLICTS)
      .map((each) => item("conflict", each, conflictWords(each), when(each.start, stationName(each.station)))),
  ];
}

/** Returns what shows a forecast in `list`; that takes null when there is no live one. */
export function adviceList(list, shows = () => true) {
  let latest = null;
  const show = () => {
    const items = latest ? itemsOf(latest).filter(({ station }) => shows(station)) : [];
    showList(list, items, draw);
  };
  desk.on("change", show);
  return (forecast) => {
    latest = forecast;
    show();
  };
}
