// How an alarm is drawn: as a row of the list, or as a card in a dock.

import { path, withQuery } from "../core/api.js";
import { stationName } from "../core/config.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { giveKey } from "../core/rows.js";
import { clockTime, fullTime } from "../core/time.js";
import { acknowledge, shelve, unshelve } from "./actions.js";
import { SHAPES, stateOf } from "./states.js";

const LEAD_IN_MS = 10_000;

export const PRIORITIES = { high: t("High"), medium: t("Medium"), low: t("Low") };
export const STATES = {
  unacknowledged: t("Unacknowledged"),
  returned: t("Returned, unacknowledged"),
  acknowledged: t("Acknowledged"),
  shelved: t("Shelved"),
};

export function alarmRow(alarm) {
  const cells = [
    [badge(alarm), " ", PRIORITIES[alarm.priority]],
    h("time", { datetime: alarm.raised_at }, fullTime(alarm.raised_at)),
    place(alarm),
    wording(alarm),
    alarm.count,
    [STATES[stateOf(alarm)], h("p.muted", {}, lastWord(alarm))],
    [replayLink(alarm), " ", alarm.for_me && [acknowledgeButton(alarm), " ", shelfButton(alarm)]],
  ];
  return h("tr.alarm", marks(alarm), cells.map((cell) => h("td", {}, cell)));
}

export function alarmCard(alarm) {
  const times = alarm.count > 1 && `×${alarm.count}`;
  const state = stateOf(alarm) !== "unacknowledged" && STATES[stateOf(alarm)];
  const facts = [clockTime(alarm.raised_at), place(alarm), times, state].filter(Boolean).join(" · ");
  return h(
    "li.alarm",
    marks(alarm),
    h("p", {}, badge(alarm), " ", wording(alarm)),
    h("p.muted", {}, facts),
    h("p.line", {}, replayLink(alarm), alarm.for_me && acknowledgeButton(alarm)),
  );
}

const marks = (alarm) => ({ "data-id": alarm.id, "data-alarm-state": stateOf(alarm) });
const place = ({ station, link }) => stationName(station) || link;

function badge({ priority }) {
  const named = { role: "img", "aria-label": PRIORITIES[priority], title: PRIORITIES[priority] };
  return h("span.priority", { "data-priority": priority, ...named }, SHAPES[priority]);
}

function wording({ station, object, text }) {
  if (!station) return h("span.wording", {}, text);
  return h("a.wording", { href: withQuery(path`/dispatcher/${station}`, { object }) }, text);
}

function replayLink({ station, raised_at }) {
  const at = new Date(Date.parse(raised_at) - LEAD_IN_MS).toISOString();
  const title = t("Open the player ten seconds before this alarm");
  return h("a.replay", { href: withQuery("/maintainer/player", { station, at }), title }, t("Replay"));
}

/** Who put it in its present state, and for a shelf until when and why. */
function lastWord(alarm) {
  const stage = alarm.stages.findLast(({ status }) => status === stateOf(alarm));
  if (!stage?.user) return "";
  if (!alarm.shelved_until) return `${stage.user}, ${clockTime(stage.at)}`;
  const until = t("silent until {time}", { time: clockTime(alarm.shelved_until) });
  return `${stage.user}, ${until}: ${stage.comment}`;
}

function button(name, words, onclick) {
  return h("button.small", { type: "button", name, "data-acts": true, onclick }, words);
}

function acknowledgeButton(alarm) {
  return !alarm.acknowledged && button("acknowledge", t("Acknowledge"), () => acknowledge(alarm));
}

function shelfButton(alarm) {
  if (alarm.shelved_until) return button("unshelve", t("Unshelve"), () => unshelve(alarm));
  return button("shelve", t("Shelve"), () => shelve(alarm));
}

/** Gives the key to the topmost alarm that can be acknowledged. */
export function offerKey(list) {
  giveKey(list, ".alarm:not([data-alarm-state=shelved]) [name=acknowledge]", "Alt+A");
}
