// Automatic route setting (АУДП): handing stations to it, and what it is doing at each.

import { act, path } from "../core/api.js";
import { config, stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { ask } from "../core/dialog.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { reported, toast } from "../core/toast.js";
import { poll } from "../core/poll.js";

const EVERY_MS = 2000;
const STATES = {
  working: [t("ARS on"), "good"],
  paused: [t("ARS paused"), "warning"],
  suspended: [t("ARS stopped"), "danger"],
};
let items = [];

const itemAt = (id) => items.find(({ station }) => station === id);
const isMine = ({ station }) => desk.station(station)?.controller === config.user;
const isOn = ({ state }) => state !== "off";
const mayStart = ({ state, possible }) => possible && ["off", "suspended"].includes(state);

export const autoWords = (station) => STATES[itemAt(station)?.state]?.[0];

export function autoChip(station) {
  const [words, tone] = STATES[itemAt(station)?.state] ?? [];
  return words && h(`span.chip.${tone}`, { "data-auto": itemAt(station).state }, words);
}

/** One station's refusal does not keep the others from being handed over, and is told. */
function change(method, title, explanation, some) {
  const send = ({ station }) => act(method, path`/stations/${station}/auto-routing`);
  const named = (item) =>
    send(item).catch((problem) => {
      problem.message = `${stationName(item.station)}: ${problem.message}`;
      throw problem;
    });
  const names = some.map(({ station }) => stationName(station)).join(", ");
  return ask({
    title,
    content: [h("p", {}, h("b", {}, names)), h("p", {}, explanation)],
    send: () => (some.length > 1 ? Promise.all(some.map((item) => reported(named(item)))) : send(some[0])),
  });
}

const start = (title, some) =>
  change("PUT", title, t("Routes will be set by the plan, in your name, until you act by hand there."), some);
const stop = (title, some) =>
  change("DELETE", title, t("Routes that are set stay set. You set the next ones yourself."), some);

/** Actions as the command bar takes them. */
export function autoActions(station) {
  const mine = items.filter(isMine);
  const here = mine.filter((item) => item.station === station);
  const resumes = here[0]?.state === "suspended";
  const all = [
    [t("auto on"), resumes ? t("Resume ARS") : t("Hand over to ARS"), start, here.filter(mayStart)],
    [t("auto off"), t("Take back from ARS"), stop, here.filter(isOn)],
    [t("auto all on"), t("Hand all my stations to ARS"), start, mine.filter(mayStart)],
    [t("auto all off"), t("Take all my stations back from ARS"), stop, mine.filter(isOn)],
  ];
  return all
    .filter(([, , , some], index) => some.length > 0 && (index < 2 || mine.length > 1))
    .map(([name, title, run, some]) => ({ name, title, run: () => run(title, some) }));
}

/** Stations that need nobody share one row, so that the dock stays short. */
function drawWorking({ working }) {
  const names = working.map(({ station }) => stationName(station)).join(", ");
  const waiting = ({ station, waits }) =>
    waits.map(({ train, cause }) =>
      h("p.muted", {}, h("code", {}, train), ` ${stationName(station)}. ${cause.text}`),
    );
  return h("li", {}, h("p", {}, autoChip(working[0].station), " ", names), working.map(waiting));
}

function draw({ station, state, cause, mine }) {
  const resume = () => reported(start(t("Resume ARS"), [{ station }]));
  return h(
    "li",
    { "data-auto-station": station },
    h("p.line.foot", {}, h("b", {}, stationName(station)), autoChip(station)),
    cause && h("p.cause", {}, cause.text),
    mine &&
      state === "suspended" &&
      h("p", {}, h("button.small", { "data-acts": true, onclick: resume }, t("Resume ARS"))),
  );
}

/** Emits `auto-routing` on the workplace after each reading. */
export function addAutoRouting(workplace) {
  const list = workplace.panel("auto-routing", t("Automatic route setting (ARS)"));
  workplace.offer(autoActions);
  function show(answer) {
    const stopped = (answer?.items ?? []).filter(
      (item) => item.state === "suspended" && isMine(item) && ["working", "paused"].includes(itemAt(item.station)?.state),
    );
    for (const { station, cause } of stopped) {
      toast(`${stationName(station)}: ${STATES.suspended[0]}. ${cause.text}`, "danger");
    }
    items = answer?.items ?? [];
    // A station that has stopped needs its dispatcher, whichever plan they are looking at.
    const shown = (item) => config.follow.includes(item.station) || (item.state === "suspended" && isMine(item));
    const listed = items.filter(isOn).filter(shown);
    const working = listed.filter(({ state }) => state === "working");
    const others = listed.filter((item) => !working.includes(item));
    const rows = others.map((item) => ({ ...item, mine: isMine(item) }));
    showList(list, working.length ? [...rows, { working }] : rows, (row) => (row.working ? drawWorking : draw)(row));
    workplace.emit("auto-routing");
  }
  poll("/auto-routing", show, { everyMs: EVERY_MS, changedBy: () => true });
}
