// The SVG view of the plan. Only the elements whose shapes have changed are touched.

import { svg } from "../../core/dom.js";
import { Viewport } from "../../plan/viewport.js";
import { boundsOf } from "./model/geometry.js";
import { UNIT, paint, shaper } from "./shapes.js";

const LAYERS = ["platform", "track", "fixture", "label", "node", "signal"];
const BLANK = [
  [0, 0],
  [48, 6],
];
const MARGIN = 4;

export class Canvas {
  #layers = Object.fromEntries(LAYERS.map((type) => [type, svg("g")]));
  #grid = svg("rect.grid");
  #ghost = svg("g.ghost");
  #lifted = svg("svg.sketch.lifted", { "aria-hidden": "true" }, this.#ghost);
  #drawn = new Map();
  #marked = new Map();
  #viewport;
  #plan;
  #shapeOf;

  constructor(element) {
    const cell = { x: -UNIT / 2, y: -UNIT / 2, width: UNIT, height: UNIT };
    const dot = svg("circle.grid-dot", { cx: UNIT / 2, cy: UNIT / 2, r: 1.2 });
    const pattern = svg("pattern", { id: "grid", patternUnits: "userSpaceOnUse", ...cell }, dot);
    element.append(pattern, this.#grid, ...Object.values(this.#layers));
    element.after(this.#lifted);
    const follow = () => this.#lifted.setAttribute("viewBox", element.getAttribute("viewBox"));
    new MutationObserver(follow).observe(element, { attributeFilter: ["viewBox"] });
    this.element = element;
    this.#viewport = new Viewport(element);
  }

  show(plan) {
    this.#plan = plan;
    this.#shapeOf = shaper(plan);
    for (const element of this.#lifted.querySelectorAll("[data-item]")) {
      this.#layers[element.dataset.type].append(element);
    }
    for (const [key, { element }] of this.#drawn) {
      if (plan.items[key]?.type === element.dataset.type) continue;
      element.remove();
      this.#drawn.delete(key);
    }
    for (const item of Object.values(plan.items)) this.#draw(item.key, this.#shapeOf(item));
    this.#viewport.frame(this.#sheet());
  }

  /** Draws some items in other places, until the next `show`. */
  displace(items) {
    const overlay = Object.create(this.#plan.items);
    for (const item of items) overlay[item.key] = item;
    for (const item of items) {
      this.#draw(item.key, this.#shapeOf(item, overlay));
      const element = this.#drawn.get(item.key)?.element;
      if (element && element.parentNode !== this.#lifted) this.#lifted.append(element);
    }
  }

  /** Gives a class to these items, and takes it from all others. */
  mark(name, keys) {
    for (const element of this.#marked.get(name) ?? []) element.classList.remove(name);
    const elements = keys.flatMap((key) => this.#drawn.get(key)?.element ?? []);
    for (const element of elements) element.classList.add(name);
    this.#marked.set(name, elements);
  }

  ghost(...shapes) {
    this.#ghost.replaceChildren(...shapes.flatMap(paint));
  }

  reveal(key) {
    if (this.#drawn.has(key)) this.#viewport.reveal(this.#drawn.get(key).element);
  }

  fit() {
    this.#viewport.frame(this.#sheet(), this.#around(1));
  }

  spotOf({ clientX, clientY }) {
    const at = new DOMPoint(clientX, clientY).matrixTransform(
      this.element.getScreenCTM().inverse(),
    );
    return [at.x / UNIT, at.y / UNIT];
  }

  #draw(key, shape) {
    if (!shape) return;
    if (!this.#drawn.has(key)) {
      const element = svg("g", { "data-item": key, "data-type": shape.type });
      this.#layers[shape.type].append(element);
      this.#drawn.set(key, { element });
    }
    const [drawn, source] = [this.#drawn.get(key), JSON.stringify(shape)];
    if (drawn.source !== source) drawn.element.replaceChildren(...paint(shape));
    drawn.source = source;
  }

  /** There is always room to draw on, on every side. */
  #sheet() {
    const sheet = this.#around(4);
    for (const [name, value] of Object.entries(sheet)) this.#grid.setAttribute(name, value);
    return sheet;
  }

  /** A box of the screen's proportions about the plan, which is never smaller than a blank one. */
  #around(times) {
    const own = Object.values(this.#plan.items).flatMap((item) =>
      item.at ? [item.at] : (item.via ?? []),
    );
    const { left, right, top, bottom, middle } = boundsOf(own.length ? own : BLANK);
    const ratio = (this.element.clientHeight || 1) / (this.element.clientWidth || 1);
    const across = Math.max(right - left, BLANK[1][0]) + 2 * MARGIN;
    const width = Math.max(across, (bottom - top + 2 * MARGIN) / ratio) * UNIT * times;
    const height = width * ratio;
    return { x: middle * UNIT - width / 2, y: ((top + bottom) * UNIT - height) / 2, width, height };
  }
}
