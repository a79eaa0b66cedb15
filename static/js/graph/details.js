// The side panel: the chosen train's events, or else the trains in view.

import { get, path, withQuery } from "../core/api.js";
import { config, hasRole, stationName } from "../core/config.js";
import { byId, h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { oneAtATime, showRows } from "../core/rows.js";
import { clockTime } from "../core/time.js";
import { revealPoint } from "./chart.js";
import { choice } from "./choice.js";
import { feed } from "./feed.js";
import { EVENT_WORDS, askCorrection, askReason } from "./notes.js";
import { inView } from "./threads.js";
import { view } from "./view.js";
import { MINUTE, iso, shortTime } from "./zone.js";

const LIST_MS = 300;
const MOST_LISTED = 150;
const KINDS = { planned: t("as planned"), executed: t("as run"), forecast: t("as forecast") };
const SIGNS = { arrival: t("arr."), departure: t("dep."), pass: t("pass.") };
const seconds = (time) => time && Date.parse(time) / 1000;
let train = null;
let listing;

function delayOf(delay) {
  if (delay === null) return "";
  const minutes = Math.trunc(delay / MINUTE);
  return h(minutes > 0 ? "b.late" : "span", {}, minutes > 0 ? `+${minutes}` : String(minutes).replace("-", "−"));
}

/** A thread that has not been run has only its own times. */
function eventsOf(thread) {
  if (thread.kind === "executed") return train?.id === thread.id ? train.events : [];
  const points = new Map(thread.points.map((point) => [`${point.stop} ${point.side}`, point]));
  return [...points.values()].map(({ row, side, time, stop }) => ({
    ...{ station: row.station, kind: side, track: thread.stops[stop][3], delay: null },
    [thread.kind === "planned" ? "planned" : "at"]: iso(time),
  }));
}

function pointOf(event) {
  const time = seconds(event.at ?? event.planned);
  const here = choice.thread.points.filter((point) => point.row.station === event.station);
  const away = (point) => Math.abs(point.time - time) + (point.side === event.kind ? 0 : 0.5);
  return here.sort((a, b) => away(a) - away(b))[0];
}

function actions(event) {
  const at = event.at ?? event.planned;
  const own = config.stations.some((station) => station.id === event.station && station.own);
  const writes = event.id && own && hasRole("dispatcher", "supervisor");
  const button = (words, ask) => writes && h("button.small", { "data-acts": true, onclick: () => ask(train, event) }, words);
  const href = withQuery("/maintainer/player", { station: event.station, at });
  return h("p.buttons", {},
    (event.id || seconds(at) < view.present) && h("a.button.small", { href }, t("Open in the player")),
    button(t("Delay reason"), askReason),
    button(t("Correct the time"), askCorrection),
  );
}

function drawEvent(event) {
  const onclick = ({ target }) => {
    const point = pointOf(event);
    if (!point || target.closest(".buttons")) return;
    choice.choose(choice.thread, point);
    revealPoint(point);
  };
  const cause = event.cause && [config.causes[event.cause] ?? event.cause, event.cause_text].filter(Boolean).join(": ");
  const attributes = { "data-id": `${event.station} ${event.kind} ${event.id ?? event.planned}`, "data-station": event.station };
  return h("li", { ...attributes, "data-kind": event.kind, "aria-current": event.chosen && "true", onclick },
    h("button.quiet.event", {},
      h("span", {}, stationName(event.station), " ", h("small.muted", {}, event.track)),
      h("abbr", { title: EVENT_WORDS[event.kind] }, SIGNS[event.kind]),
      h("time.plan", {}, event.planned && shortTime(seconds(event.planned))),
      h("time.fact", { title: event.at && clockTime(event.at) }, event.at && shortTime(seconds(event.at))),
      h("span.delay", {}, delayOf(event.delay)),
    ),
    event.original && h("p.note", {}, "◇ ", h("s", {}, clockTime(event.original)), ` → ${clockTime(event.at)} · ${event.corrected_by}: ${event.correction}`),
    cause && h("p.note", {}, `⚑ ${cause}`),
    event.chosen && actions(event),
  );
}

function showTrain() {
  const { thread, point } = choice;
  [byId("train").hidden, byId("in-view").hidden] = [!thread, Boolean(thread)];
  if (!thread) return showInView();
  Object.assign(byId("train").dataset, { number: thread.number, kind: thread.kind });
  byId("train-title").textContent = `${t("Train {number}", thread)}, ${KINDS[thread.kind]}`;
  byId("fact-title").textContent = thread.kind === "forecast" ? t("Forecast") : t("Fact");
  const events = eventsOf(thread).map((event) => ({ ...event, chosen: Boolean(point) && pointOf(event) === point }));
  showRows(byId("events"), events, drawEvent);
}

function showInView() {
  const frame = { start: view.start, end: view.start + view.span, now: view.present };
  const threads = feed.threads.filter((thread) => thread.kind !== "forecast" && inView(thread, frame));
  const run = new Set(threads.map((thread) => thread.plan));
  const listed = threads.filter((thread) => !run.has(thread.id)).sort((a, b) => a.start - b.start);
  const items = listed.slice(0, MOST_LISTED).map(({ key, kind, number, start, stops }) => ({
    ...{ key, kind, number, start },
    way: [...new Set([stops[0][0], stops.at(-1)[0]])].map(stationName).join(" – "),
  }));
  showList(byId("threads"), items, ({ key, kind, number, start, way }) => {
    const onclick = () => {
      choice.choose(feed.threads.find((thread) => thread.key === key));
      byId("train-title").focus();
    };
    return h("li", {}, h("button.quiet", { onclick, "data-train": number, "data-kind": kind, title: KINDS[kind] },
      h("span.number", {}, number), h("time", {}, shortTime(start)), h("span.muted", {}, way)));
  });
  byId("more-threads").hidden = listed.length <= MOST_LISTED;
}

const readTrain = oneAtATime(async () => {
  const { thread } = choice;
  if (thread?.kind !== "executed" || !feed.current) return;
  train = await get(path`/graph/trains/${thread.id}`).catch(() => train);
  showTrain();
});

export function showDetails() {
  const show = () => {
    showTrain();
    readTrain();
  };
  choice.on("change", show);
  feed.on("change", show);
  view.on("change", () => {
    clearTimeout(listing);
    listing = setTimeout(() => choice.thread || showTrain(), LIST_MS);
  });
  byId("let-go").addEventListener("click", () => choice.choose(null));
}
