// The graph on the screen: a canvas of threads, with the scales and the marks on their own.

import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { layOut, rows } from "./axis.js";
import { choice } from "./choice.js";
import { feed } from "./feed.js";
import { makeFrame } from "./frame.js";
import { SCALE_HEIGHT, paintBands, paintGrid, paintTimes } from "./grid.js";
import { paintMarks, paintThreads } from "./paint.js";
import { CanvasPen } from "./pens.js";
import { clamp, view } from "./view.js";

/** With more legs in view than this, a moving view slides its last picture, and paints at rest. */
const HEAVY = 1500;
const REST_MS = 120;
const LARGEST_SLIDE = 0.35;

export const plot = document.getElementById("plot");
const [sheet, marks] = plot.querySelectorAll("canvas");
const times = document.getElementById("times");
const names = document.getElementById("station-names");
let painted = null;
let requested = false;
let resting;

export function currentFrame() {
  const { clientWidth: width, clientHeight: height } = plot;
  const layout = layOut(height, view.opened, view.stretch);
  view.scroll = clamp(view.scroll, 0, Math.max(layout.height - height, 0));
  const { start, span, scroll, opened } = view;
  return makeFrame({ start, span, width, height, layout, scroll, opened, now: feed.isLive ? view.present : null });
}

const labels = rows.flatMap((row) => {
  const onclick = () => view.toggle("opened", row.station);
  const title = `${row.name}: ${t("show or hide its tracks")}`;
  const button = h("button.quiet", { onclick, title, disabled: !row.tracks.size, "data-station": row.station },
    h("span", {}, row.name), h("small", {}, row.km?.toFixed(1)));
  const tracks = [...row.tracks].map(([name, slot]) => ({ row, slot, element: h("small.track", {}, name) }));
  return [{ row, slot: row.slot, element: button }, ...tracks];
});

function placeNames(frame) {
  const shown = labels.filter(({ row, slot }) => slot === row.slot || frame.opened.has(row.station));
  if (shown.some(({ element }, index) => names.children[index] !== element) || shown.length !== names.children.length) {
    const focused = document.activeElement;
    names.replaceChildren(...shown.map(({ element }) => element));
    focused.focus({ preventScroll: true });
  }
  for (const { row, slot, element } of shown) {
    element.style.top = `${frame.y(slot)}px`;
    if (slot === row.slot) element.ariaExpanded = frame.opened.has(row.station);
  }
}

function paintSheet(frame) {
  const pen = new CanvasPen(sheet, frame.width, frame.height);
  paintGrid(pen, frame);
  paintBands(pen, frame, feed.bands);
  painted = { frame, hidden: view.hidden, legs: paintThreads(pen, frame, feed.threads, feed.bands) };
  sheet.style.transform = "";
  plot.dataset.legs = painted.legs;
}

/** Moves the last picture to where the frame wants it. False if that would not do. */
function slide(frame) {
  const old = painted?.frame;
  if (!old || painted.hidden !== view.hidden || old.opened !== frame.opened) return false;
  if (old.width !== frame.width || old.height !== frame.height || old.layout.height !== frame.layout.height) return false;
  const [dx, dy, grown] = [frame.x(old.start), old.scroll - frame.scroll, frame.scale / old.scale];
  if (!dx && !dy && grown === 1) return true;
  const bare = Math.max(dx, frame.width - frame.x(old.end), 0) / frame.width + Math.abs(dy) / frame.height;
  if (painted.legs < HEAVY || bare > LARGEST_SLIDE) return false;
  sheet.style.transform = `translate(${dx}px, ${dy}px) scaleX(${grown})`;
  clearTimeout(resting);
  resting = setTimeout(repaint, REST_MS);
  return true;
}

function draw() {
  requested = false;
  const frame = currentFrame();
  if (!frame.width) return;
  if (!slide(frame)) paintSheet(frame);
  paintTimes(new CanvasPen(times, frame.width, SCALE_HEIGHT), frame);
  const conflicts = feed.isLive && !view.editing && !view.hidden.has("forecast") ? feed.conflicts : [];
  const scene = { chosen: choice.threads, point: choice.point, dragged: choice.dragged, conflicts };
  paintMarks(new CanvasPen(marks, frame.width, frame.height), frame, scene);
  placeNames(frame);
}

export function redraw() {
  if (!requested) requestAnimationFrame(draw);
  requested = true;
}

export function repaint() {
  painted = null;
  redraw();
}

/** Brings a point of a thread into view. */
export function revealPoint({ time, slot }) {
  view.reveal(time);
  const { y, height } = currentFrame();
  if (y(slot) < 0 || y(slot) > height) view.pan(0, y(slot) - height / 2);
}

view.on("change", redraw);
choice.on("change", redraw);
feed.on("change", repaint);
new ResizeObserver(redraw).observe(plot);
// The focus scrolls a hidden name into view, which the plot must follow.
names.addEventListener("scroll", () => {
  view.pan(0, names.scrollTop);
  names.scrollTop = 0;
});
