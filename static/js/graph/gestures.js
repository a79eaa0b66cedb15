// Panning, zooming and choosing, by mouse and by keyboard.

import { currentFrame, plot, revealPoint } from "./chart.js";
import { choice } from "./choice.js";
import { feed } from "./feed.js";
import { bandBoxes, bandWords } from "./grid.js";
import { inView, threadAt } from "./threads.js";
import { clamp, view } from "./view.js";
import { shortTime } from "./zone.js";

const SLACK = 4;
export const ZOOM_STEP = 1.4;

function under(event) {
  const { left, top } = plot.getBoundingClientRect();
  const [frame, x, y] = [currentFrame(), event.clientX - left, event.clientY - top];
  return { frame, x, y, hit: threadAt(feed.threads, frame, x, y, choice.thread?.key) };
}

function describe(event) {
  const { frame, x, y, hit } = under(event);
  const boxes = bandBoxes(feed.bands, frame).filter((b) => b.left <= x && x <= b.right && b.top <= y && y <= b.bottom);
  const train = hit && `${hit.thread.number} · ${hit.point.row.name} ${shortTime(hit.point.time)}`;
  plot.title = train ?? boxes.map(({ band }) => bandWords(band)).join("\n");
  plot.dataset.over = hit ? "thread" : "";
}

function stretch(factor) {
  const stretched = clamp(view.stretch * factor, 1, 8);
  const middle = plot.clientHeight / 2;
  view.change({ stretch: stretched, scroll: ((view.scroll + middle) * stretched) / view.stretch - middle });
}

function stepThread(by) {
  const frame = currentFrame();
  const shown = feed.threads.filter((thread) => inView(thread, frame)).sort((a, b) => a.start - b.start);
  const index = shown.indexOf(choice.thread);
  if (shown.length) choice.choose(shown.at((index < 0 ? Math.min(by, 0) : index + by) % shown.length));
}

function stepPoint(by) {
  const points = (choice.thread?.points ?? []).filter(
    (point, index, all) => all.findIndex((p) => p.stop === point.stop && p.side === point.side) === index,
  );
  const point = points[clamp(points.indexOf(choice.point) + by, 0, points.length - 1)];
  if (!point) return;
  choice.choose(choice.thread, point);
  revealPoint(point);
}

const KEYS = {
  ArrowLeft: () => view.pan(-view.span / 12),
  ArrowRight: () => view.pan(view.span / 12),
  ArrowUp: () => view.pan(0, -60),
  ArrowDown: () => view.pan(0, 60),
  "Shift+ArrowUp": () => stretch(1 / ZOOM_STEP),
  "Shift+ArrowDown": () => stretch(ZOOM_STEP),
  PageUp: () => stepThread(-1),
  PageDown: () => stepThread(1),
  Comma: () => stepPoint(-1),
  Period: () => stepPoint(1),
  Escape: () => choice.choose(null),
};

/** `grab(hit)` may take a drag for itself, by giving `{move(seconds), drop(), cancel()}`. */
export function listenForGestures(grab) {
  let drag = null;
  const letGo = () => {
    drag?.held?.cancel();
    drag = null;
  };
  plot.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    const { hit, frame } = under(event);
    drag = { hit, scale: frame.scale, x: event.clientX, y: event.clientY, held: hit && grab(hit) };
    plot.setPointerCapture(event.pointerId);
  });
  plot.addEventListener("pointermove", (event) => {
    if (!drag) return describe(event);
    const [dx, dy] = [event.clientX - drag.x, event.clientY - drag.y];
    drag.moved ||= Math.hypot(dx, dy) > SLACK;
    if (!drag.moved) return;
    if (drag.held) return drag.held.move(dx / drag.scale);
    view.pan(-dx / drag.scale, -dy);
    [drag.x, drag.y] = [event.clientX, event.clientY];
  });
  plot.addEventListener("pointerup", () => {
    if (drag?.moved) drag.held?.drop();
    else if (drag) choice.choose(drag.hit?.thread, drag.hit?.onPoint ? drag.hit.point : null);
    drag = null;
  });
  plot.addEventListener("pointercancel", letGo);
  plot.addEventListener("wheel", (event) => {
    event.preventDefault();
    const { deltaX, deltaY, shiftKey, altKey } = event;
    const factor = ZOOM_STEP ** clamp((deltaY || deltaX) / 120, -1, 1);
    if (altKey) stretch(1 / factor);
    else if (shiftKey) view.pan(0, deltaY || deltaX);
    else if (Math.abs(deltaX) > Math.abs(deltaY)) view.pan((deltaX * view.span) / plot.clientWidth);
    else view.zoom(factor, (event.clientX - plot.getBoundingClientRect().left) / plot.clientWidth);
  }, { passive: false });
  plot.addEventListener("keydown", (event) => {
    const action = KEYS[`${event.shiftKey ? "Shift+" : ""}${event.code}`];
    if (!action || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    if (drag) letGo();
    else action();
  });
}
