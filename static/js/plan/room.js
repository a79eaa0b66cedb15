// Finds room for train plates on one drawing, in its own units, so that zooming changes nothing.

import { isBlank } from "./pace.js";

const OBSTACLES = ".signal > :not(.frame, title), text:not(.plates text, .badges text)";
const RINGS = 40;
const BADGE = 12; // Half its side.

const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const once = (kept, key, measure) => kept.get(key) ?? kept.set(key, measure()).get(key);
export const middle = (box) => ({ x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 });

// Measuring makes the browser lay the drawing out, so each thing is measured once, when first needed.
export class Room {
  #svg;
  #stations;
  #rails = new Map();
  #badges = new Map();
  #extents = new Map();
  #obstacles = new Map();

  constructor(svg) {
    this.#svg = svg;
    this.#stations = svg.matches("[data-station]") ? [svg] : [...svg.querySelectorAll(":scope > [data-station]")];
  }

  /** The element that holds a station's objects, if it is drawn here. */
  station(id) {
    return this.#stations.find((station) => station.dataset.station === id);
  }

  extent(station) {
    return once(this.#extents, station, () => this.#box(station));
  }

  /** The box of an object's widest piece of track. */
  rail(element) {
    return once(this.#rails, element, () => {
      const boxes = this.#boxes(element.querySelectorAll(".casing"));
      const level = (box) => box.right - box.left - 4 * (box.bottom - box.top);
      return boxes.sort((a, b) => level(b) - level(a))[0] ?? this.#box(element);
    });
  }

  /** Where an object's badge stands when it has one. A plate must never hide an alarm. */
  badge(element) {
    return once(this.#badges, element, () => {
      const inward = this.#svg.getScreenCTM().inverse().multiply(element.getScreenCTM());
      const { x, y } = new DOMPoint(...element.dataset.badgeAt.split(/[ ,]/).map(Number)).matrixTransform(inward);
      return { left: x - BADGE, top: y - BADGE, right: x + BADGE, bottom: y + BADGE };
    });
  }

  /** The free box nearest to a point, along the track rather than off it. */
  near({ x, y }, width, height, taken) {
    const at = (dx, dy) => ({
      left: x + dx - width / 2,
      right: x + dx + width / 2,
      top: y + dy - height / 2,
      bottom: y + dy + height / 2,
    });
    const step = height / 5;
    const clear = (box) => !taken.some((other) => overlap(box, other)) && !this.#obstructed(box);
    // Zooming changes the viewBox, so the whole drawing's is taken. Beyond it a plate would be cut.
    const [start, , across] = (this.#svg.dataset.viewport ?? this.#svg.getAttribute("viewBox")).split(" ").map(Number);
    const inside = (box) => box.left >= start && box.right <= start + across;
    for (let ring = 0; ring < RINGS; ring++) {
      for (let rise = 0; rise <= ring; rise++) {
        const [dx, dy] = [2 * (ring - rise) * step, rise * step];
        const boxes = [at(dx, -dy), at(-dx, -dy), at(dx, dy), at(-dx, dy)];
        const free = boxes.find((box) => inside(box) && clear(box));
        if (free) return free;
      }
    }
    return at(0, 0);
  }

  #obstructed(box) {
    return this.#stations.some((station) => {
      if (!this.#extents.has(station) && isBlank(station)) return false;
      if (station !== this.#svg && !overlap(box, this.extent(station))) return false;
      if (!this.#obstacles.has(station) && isBlank(station)) return false;
      const obstacles = once(this.#obstacles, station, () => this.#boxes(station.querySelectorAll(OBSTACLES)));
      return obstacles.some((other) => overlap(box, other));
    });
  }

  #boxes(elements) {
    const inward = this.#svg.getScreenCTM().inverse();
    return [...elements].map((element) => this.#box(element, inward));
  }

  #box(element, inward = this.#svg.getScreenCTM().inverse()) {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    const [a, b] = [new DOMPoint(left, top), new DOMPoint(right, bottom)].map((p) => p.matrixTransform(inward));
    return { left: a.x, top: a.y, right: b.x, bottom: b.y };
  }
}
