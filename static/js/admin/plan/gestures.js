// The pointer and the keys on the canvas. What is left alone here pans and zooms the view.

import { remove } from "./model/edits.js";
import { boundsOf, same } from "./model/geometry.js";
import { move, mover } from "./model/moving.js";
import { lineOf } from "./model/plan.js";
import { Placing } from "./placing.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STEPS = { BracketLeft: -1, BracketRight: 1 };

export function listenToCanvas(editor, canvas) {
  const { element } = canvas;
  const placing = new Placing(editor, canvas);
  const selecting = () => editor.tool === "select";
  const first = (type, listener) =>
    element.parentNode.addEventListener(
      type,
      (e) => element.contains(e.target) && listener(e),
      true,
    );
  let drag = null;

  function begin(event) {
    const [spot, key] = [canvas.spotOf(event), event.target.closest("[data-item]")?.dataset.item];
    if (selecting() && event.shiftKey) return framing(editor, canvas, spot, key);
    if (selecting()) return key ? moving(editor, canvas, spot, key) : null;
    if (!placing.tool.stroke) return null;
    placing.aim(spot);
    placing.press();
    return { move: (to) => placing.aim(to), end: () => placing.release() };
  }

  function abandon() {
    const begun = placing.cancel() || drag !== null;
    if (drag) canvas.show(editor.plan);
    drag = null;
    return begun;
  }

  let handled = false;
  first("pointerdown", (event) => {
    if (event.button !== 0) return;
    // A field that is being typed in gives its value before the selection changes.
    const target = event.target.closest("[data-item]");
    element.focus();
    drag = begin({
      clientX: event.clientX,
      clientY: event.clientY,
      shiftKey: event.shiftKey,
      target: target ?? element,
    });
    handled = drag !== null;
    if (!handled) return;
    event.stopPropagation();
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener("pointermove", (event) => {
    if (drag) drag.move(canvas.spotOf(event));
    else if (!selecting()) placing.aim(canvas.spotOf(event));
  });
  element.addEventListener("pointerup", () => {
    drag?.end();
    drag = null;
  });
  element.addEventListener("pointercancel", abandon);
  // The viewport swallows the click that ends a pan.
  element.addEventListener("click", (event) => {
    if (handled) return;
    if (selecting()) return editor.select([]);
    placing.aim(canvas.spotOf(event));
    placing.press();
  });

  first("keydown", (event) => {
    const arrow = ARROWS[event.key];
    const keys = editor.selection;
    if (event.key === "Escape")
      abandon() || (selecting() ? editor.select([]) : editor.use("select"));
    else if (drag) event.preventDefault();
    else if (arrow && !selecting()) placing.step(arrow);
    else if (arrow && keys.length) editor.edit((plan) => move(plan, keys, arrow));
    else if (event.key === "Enter") selecting() ? editor.emit("rename") : placing.press();
    else if (event.key === "Delete" || event.key === "Backspace")
      editor.edit((plan) => remove(plan, keys));
    else if (event.code === "KeyA" && event.ctrlKey) editor.select(drawnKeys(editor.plan));
    else if (event.code in STEPS) stepThrough(editor, canvas, STEPS[event.code]);
    else if (event.key === "0") canvas.fit();
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
}

function moving(editor, canvas, from, key) {
  if (!editor.selection.includes(key)) editor.select([key]);
  const keys = editor.selection;
  const step = mover(editor.plan, keys);
  let offset = [0, 0];
  return {
    move(to) {
      const now = to.map((value, axis) => Math.round(value - from[axis]));
      if (!same(now, offset)) canvas.displace(step((offset = now)));
    },
    end() {
      if (!same(offset, [0, 0])) return editor.edit((plan) => move(plan, keys, offset));
      canvas.show(editor.plan);
      editor.select([key]);
    },
  };
}

function framing(editor, canvas, from, key) {
  let to = from;
  return {
    move: (spot) => canvas.ghost({ type: "marquee", from, to: (to = spot) }),
    end() {
      canvas.ghost();
      const { plan, selection } = editor;
      const { left, right, top, bottom } = boundsOf([from, to]);
      const inside = ([x, y]) => x >= left && x <= right && y >= top && y <= bottom;
      const framed = drawnKeys(plan).filter((each) =>
        spotsOf(plan, plan.items[each]).every(inside),
      );
      if (framed.length || !key) editor.select([...selection, ...framed]);
      else
        editor.select(
          selection.includes(key) ? selection.filter((k) => k !== key) : [...selection, key],
        );
    },
  };
}

function spotsOf(plan, item) {
  if (item.type === "track") return lineOf(plan, item);
  if (item.type === "signal") return [plan.items[item.node].at];
  if (item.type === "platform") return [item.from, item.to];
  return item.at ? [item.at] : [];
}

/** From left to right. */
function drawnKeys(plan) {
  const placed = Object.values(plan.items).map((item) => [item.key, spotsOf(plan, item)[0]]);
  return placed
    .filter(([, at]) => at)
    .sort(([, a], [, b]) => a[0] - b[0])
    .map(([key]) => key);
}

function stepThrough(editor, canvas, by) {
  const keys = drawnKeys(editor.plan);
  const key = keys.at((keys.indexOf(editor.selection[0]) + by) % keys.length);
  editor.select([key]);
  canvas.reveal(key);
}
