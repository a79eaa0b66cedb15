// The threads, their numbers and digits, and the marks that lie over them.

import { rowsBetween, rowsOf } from "./axis.js";
import { inView, pointsOf } from "./threads.js";
import { minuteDigit } from "./zone.js";

const STROKES = {
  planned: { width: 1, alpha: 0.6 },
  forecast: { width: 2, dash: [7, 4] },
  executed: { width: 2.5 },
};
// Where nothing was heard, the thread only joins what is known.
const UNHEARD = { width: 1.5, dash: [1.5, 4] };
const CELL = 4;
/** A cell and the eight around it. */
const AROUND = [-4096, 0, 4096].flatMap((column) => [column - 1, column, column + 1]);
const NUMBER_EVERY = 260;
const MOST_DIGITS = 2500;
const colourOf = (thread) => `train-${thread.colour}`;

/** The legs in view, each `{from, to, x1, y1, x2, y2}`. A point that stands alone is a short one. */
function legsOf(thread, frame) {
  const points = pointsOf(thread, frame.now);
  const legs = [];
  points.forEach((to, index) => {
    if (!to.joined && points[index + 1]?.joined) return;
    const from = to.joined ? points[index - 1] : to;
    if (Math.max(from.time, to.time) < frame.start || Math.min(from.time, to.time) > frame.end) return;
    const [y1, y2] = [frame.y(from.slot), frame.y(to.slot)];
    if (Math.max(y1, y2) < 0 || Math.min(y1, y2) > frame.height) return;
    const extra = to.joined ? 0 : 3;
    legs.push({ from, to, x1: frame.x(from.time) - extra, y1, x2: frame.x(to.time) + extra, y2 });
  });
  return legs;
}

function joined(legs) {
  const lines = [];
  legs.forEach(({ from, x1, y1, x2, y2 }, index) => {
    if (from && legs[index - 1]?.to === from) lines.at(-1).push(x2, y2);
    else lines.push([x1, y1, x2, y2]);
  });
  return lines;
}

/** Parts each leg into what was heard and what was not. A stand is cut at the outage's edges. */
function byHearing(legs, outages, frame) {
  const [heard, unheard] = [[], []];
  for (const leg of legs) {
    const { from, to } = leg;
    const during = (row) => (outages.get(row.station) ?? []).filter((o) => o.start < to.time && (o.end ?? Infinity) > from.time);
    const gaps = outages.size ? [...during(from.row), ...during(to.row)] : [];
    if (!gaps.length) heard.push(leg);
    else if (from.stop !== to.stop) unheard.push(leg);
    else {
      const left = Math.max(frame.x(Math.min(...gaps.map((gap) => gap.start))), leg.x1);
      const right = Math.min(frame.x(Math.max(...gaps.map((gap) => gap.end ?? to.time))), leg.x2);
      heard.push({ ...leg, to: null, x2: left }, { ...leg, from: null, x1: right });
      unheard.push({ ...leg, from: null, to: null, x1: left, x2: right });
    }
  }
  return [heard, unheard];
}

/** Hands out room for text, so that no label lies over another. */
function makeRoom() {
  const taken = new Set();
  return (spots) => {
    const cells = spots.map(([x, y]) => Math.round(x / CELL) * 4096 + Math.round(y / CELL));
    if (cells.some((cell) => taken.has(cell))) return false;
    for (const cell of cells) for (const near of AROUND) taken.add(cell + near);
    return true;
  };
}

function paintNumber(pen, frame, thread, legs, claim, bold) {
  const half = thread.number.length * 3.6;
  const moving = legs.filter((leg) => leg.from.stop !== leg.to.stop);
  let last = null;
  for (const { x1, y1, x2, y2 } of moving.length ? moving : legs) {
    const angle = Math.atan2(y2 - y1, Math.max(x2 - x1, 0));
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const middle = moving.length ? (x1 + x2) / 2 : (Math.max(x1, 0) + Math.min(x2, frame.width)) / 2;
    const [x, y] = [middle + sin * 8, (y1 + y2) / 2 - cos * 8];
    if (x < 8 || x > frame.width - 8 || y < half * Math.abs(sin) || y > frame.height - half) continue;
    if (last && Math.hypot(x - last[0], y - last[1]) < NUMBER_EVERY) continue;
    const along = [-1, -0.5, 0, 0.5, 1].map((share) => [x + share * half * cos, y + share * half * sin]);
    if (!claim(along.flatMap(([a, b]) => [[a - 3, b - 2], [a + 3, b + 2]]))) continue;
    pen.text(thread.number, x, y, { colour: colourOf(thread), size: bold ? 12 : 11, bold, angle, halo: bold });
    last = [x, y];
  }
}

/** A digit stands in the acute angle between the thread and the station's line. */
function paintDigits(pen, frame, thread, claim) {
  thread.points.forEach((point, index) => {
    if (point.time < frame.start || point.time > frame.end) return;
    const next = thread.points[index + 1];
    const leaves = point.side !== "arrival" && next?.joined;
    const other = leaves ? next : point.joined ? thread.points[index - 1] : point;
    const x = frame.x(point.time) + (leaves ? 8 : -8);
    const y = frame.y(point.slot) + (frame.y(other.slot) > frame.y(point.slot) ? 8 : -7);
    if (y < 0 || y > frame.height || !claim([[x, y]])) return;
    pen.text(minuteDigit(point.time), x, y, { colour: colourOf(thread), size: 10, bold: thread.kind === "executed" });
  });
}

/** A corrected time keeps a cross where it was first recorded; a delay reason has a flag. */
function paintNotes(pen, frame, thread) {
  for (const { station, at, original, reason } of thread.notes ?? []) {
    const point = thread.points.find((each) => each.row.station === station && each.time === at);
    if (!point) continue;
    const [x, y] = [frame.x(at), frame.y(point.slot)];
    if (reason) pen.text("⚑", x + 3, y - 9, { colour: "warning", size: 15 });
    if (original === null) continue;
    const was = frame.x(original);
    pen.lines([[was - 4, y - 4, was + 4, y + 4], [was - 4, y + 4, was + 4, y - 4]], { colour: "muted", width: 1.5 });
    pen.lines([[x - 5, y, x, y - 5, x + 5, y, x, y + 5, x - 5, y]], { colour: "ink", width: 1.5 });
  }
}

/** Returns how many legs there were in view, as a measure of the work. */
export function paintThreads(pen, frame, threads, bands) {
  const outages = Map.groupBy(bands.filter((band) => band.kind === "outage"), (band) => band.station);
  const shown = threads.filter((thread) => inView(thread, frame)).map((thread) => [thread, legsOf(thread, frame)]);
  const count = shown.reduce((sum, [, legs]) => sum + legs.length, 0);
  const crowded = count > MOST_DIGITS * 2;
  for (const [thread, legs] of shown) {
    const colour = colourOf(thread);
    const [heard, unheard] = thread.kind === "executed" ? byHearing(legs, outages, frame) : [legs, []];
    // Hairlines keep a crowd readable, and cost a tenth as much to draw.
    const thin = crowded && { width: 1, alpha: thread.kind === "planned" ? 0.25 : 1 };
    pen.lines(joined(heard), { colour, ...STROKES[thread.kind], ...thin });
    pen.lines(joined(unheard), { colour, ...UNHEARD });
  }
  const claim = makeRoom();
  // What has happened has first call on the room, and a plan that is run or forecast needs no labels.
  const run = new Set(shown.map(([thread]) => thread.plan));
  const labelled = shown.filter(([thread]) => thread.kind !== "planned" || !run.has(thread.id)).reverse();
  for (const [thread, legs] of labelled) {
    const tried = crowded ? legs.filter((_, index) => index % 12 === thread.start % 12) : legs;
    paintNumber(pen, frame, thread, tried, claim, thread.kind === "executed");
  }
  for (const [thread] of labelled) {
    if (!crowded) paintDigits(pen, frame, thread, claim);
    paintNotes(pen, frame, thread);
  }
  return count;
}

/** `scene` has `chosen` threads, the chosen `point`, `conflicts`, and a thread being `dragged`. */
export function paintMarks(pen, frame, { chosen = [], point, conflicts = [], dragged }) {
  for (const thread of [...chosen, ...(dragged ? [dragged] : [])]) {
    const legs = legsOf(thread, frame);
    pen.lines(joined(legs), { colour: "mark-choice", width: thread === chosen[0] ? 9 : 4, alpha: 0.3 });
    if (thread === dragged) pen.lines(joined(legs), { colour: "mark-choice", width: 2 });
    if (thread !== (dragged ?? chosen[0])) continue;
    for (const { time, slot } of thread.points) pen.box(frame.x(time) - 2.5, frame.y(slot) - 2.5, 5, 5, { colour: "mark-choice" });
    paintNumber(pen, frame, thread, legs, () => true, true);
  }
  const square = (x, y, size) => [x - size, y - size, x + size, y - size, x + size, y + size, x - size, y + size, x - size, y - size];
  if (point) pen.lines([square(frame.x(point.time), frame.y(point.slot), 6)], { colour: "mark-choice", width: 2 });
  for (const { at, stations } of conflicts) {
    const places = rowsBetween(stations[0], stations.at(-1)) ?? rowsOf(stations[0]).slice(0, 1);
    const [x, y] = [frame.x(at), places.reduce((sum, row) => sum + frame.y(row.slot), 0) / places.length];
    pen.box(x - 8, y - 8, 16, 16, { colour: "mark-obstacle" });
    pen.text("!", x, y + 1, { colour: "on-lamp", bold: true, size: 14 });
  }
  const x = frame.x(frame.now);
  if (frame.now) pen.lines([[x, 0, x, frame.height]], { colour: "accent", width: 2 });
}
