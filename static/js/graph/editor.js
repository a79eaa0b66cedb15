// An administrator's changes to the draft's timetable. Each is saved as it is made.

import { Problem, act } from "../core/api.js";
import { stationName } from "../core/config.js";
import { ask } from "../core/dialog.js";
import { byId, h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { reported, toast } from "../core/toast.js";
import { plot, redraw } from "./chart.js";
import { choice } from "./choice.js";
import { feed } from "./feed.js";
import { askService } from "./service.js";
import { makeThread } from "./threads.js";
import { view } from "./view.js";
import { DAY, MINUTE } from "./zone.js";

const MOST_UNDONE = 50;
const serviceOf = ({ number, days, calls }) => ({ number, days, calls });
const keyOf = (service) => service && { number: service.number, days: service.days };
/** `[before, after]` of each change made here. */
let history = [];
let saving = false;

/** Null for `before` adds a train, and for `after` removes one. */
async function save(before, after, { undoing = false } = {}) {
  saving = true;
  try {
    const body = { seen: feed.draft.seen, replaces: keyOf(before), train: after };
    const { train } = await act("POST", "/draft/timetable", body);
    history = undoing ? history.slice(0, -1) : [...history, [before, train]].slice(-MOST_UNDONE);
    return true;
  } catch (problem) {
    if (problem.reason === "edited_meanwhile") history = [];
    throw problem;
  } finally {
    await feed.reload();
    saving = false;
  }
}

async function edit(before, typed, warning) {
  let number;
  const send = (service) => {
    number = service.number;
    return save(before, service);
  };
  if ((await askService(typed, send, warning)) && choice.thread?.number !== number) choice.find(number);
}

/**
 * Moves all the times of these stops, or else one point's. A time stops at the one before it,
 * and pushes those after it along.
 */
function moved(stops, point, by) {
  const times = stops.flatMap((stop) => stop.slice(1, 3));
  const place = point ? point.stop * 2 + (point.side === "departure" ? 1 : 0) : 0;
  const last = point ? place + (point.side === "pass" ? 1 : 0) : times.length;
  const earlier = times.slice(0, place).findLast((time) => time !== null) ?? -Infinity;
  const shift = point ? Math.max(by, earlier - times[place]) : by;
  const push = point && Math.max(times[place] + shift - (times.slice(last + 1).find((time) => time !== null) ?? Infinity), 0);
  const next = times.map((time, at) => (time === null || at < place ? time : time + (at <= last ? shift : push)));
  return stops.map(([station, , , track], stop) => [station, next[stop * 2], next[stop * 2 + 1], track]);
}

async function shift(thread, point, by) {
  const before = serviceOf(thread);
  let calls = moved(thread.calls, point, by);
  if ((calls[0][1] ?? calls[0][2]) < 0) {
    // Before midnight, a daily train is the day before's. Any other would change its days.
    if (thread.days !== "daily") return toast(t("The train would start before its day. Change its days and times in the form."), "danger");
    calls = moved(calls, null, DAY);
  }
  try {
    await save(before, { ...before, calls });
    if (!choice.thread) choice.find(thread.number);
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    edit(before, { ...before, calls }, problem.message);
  }
}

/** In the editor, the chosen thread can be dragged, whole or by one of its points. */
export function grab({ thread, point, onPoint }) {
  if (!feed.draft || saving || thread.key !== choice.thread?.key) return null;
  const held = onPoint ? point : null;
  let by = 0;
  const cancel = () => {
    choice.dragged = null;
    byId("dragged-by").textContent = "";
    redraw();
  };
  const move = (seconds) => {
    by = Math.round(seconds / MINUTE) * MINUTE;
    choice.dragged = makeThread("planned", { ...thread, stops: moved(thread.stops, held, by) });
    const where = held ? stationName(held.row.station) : thread.number;
    byId("dragged-by").textContent = `${where}: ${t("{minutes} min", { minutes: `${by > 0 ? "+" : ""}${by / MINUTE}` })}`;
    redraw();
  };
  return { move, cancel, drop: () => (by ? shift(thread, held, by).finally(cancel) : cancel()) };
}

function showState() {
  const { draft } = feed;
  byId("edit").ariaPressed = view.editing;
  byId("editor").hidden = !view.editing;
  byId("layers").hidden = view.editing;
  byId("draft-problem").textContent = draft?.problems[0] ?? "";
  byId("add-train").disabled = !draft;
  byId("undo").disabled = !draft || !history.length;
  for (const id of ["edit-train", "copy-train", "remove-train"]) byId(id).disabled = !draft || !choice.thread;
}

export function offerEditing() {
  const on = (id, action) => byId(id).addEventListener("click", action);
  on("edit", () => {
    choice.choose(null);
    view.change({ editing: !view.editing });
    showState();
  });
  on("add-train", () => edit(null, { number: "", days: "daily", calls: [] }));
  on("copy-train", () => edit(null, { ...serviceOf(choice.thread), number: "" }));
  on("edit-train", () => edit(serviceOf(choice.thread), serviceOf(choice.thread)));
  on("remove-train", () => {
    const service = serviceOf(choice.thread);
    const content = h("p", {}, t("Train {number} will be removed from the draft, on all its days.", service));
    ask({ title: t("Remove the train"), content, danger: true, send: () => save(service, null) });
  });
  on("undo", () => saving || reported(save(...history.at(-1).toReversed(), { undoing: true })));
  plot.addEventListener("keydown", (event) => {
    const by = event.shiftKey && { ArrowLeft: -MINUTE, ArrowRight: MINUTE }[event.code];
    if (by && feed.draft && choice.thread && !saving) shift(choice.thread, choice.point, by);
  });
  for (const source of [feed, choice]) source.on("change", showState);
  showState();
}
