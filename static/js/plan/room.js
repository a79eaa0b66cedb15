// Finds room for train plates on one drawing, in its own units, so that zooming changes nothing.

const OBSTACLES = ".signal > :not(.frame, title), text:not(.plates text, .badges text)";
const RINGS = 40;
const BADGE = 12; // Half its side.

const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
export const middle = (box) => ({ x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 });

export class Room {
  #svg;
  #obstacles = null;
  #rails = new Map();

  constructor(svg) {
    this.#svg = svg;
  }

  /** The box of an object's widest piece of track. */
  rail(element) {
    if (!this.#rails.has(element)) {
      const boxes = [...element.querySelectorAll(".casing")].map((piece) => this.box(piece));
      const level = (box) => box.right - box.left - 4 * (box.bottom - box.top);
      this.#rails.set(element, boxes.sort((a, b) => level(b) - level(a))[0] ?? this.box(element));
    }
    return this.#rails.get(element);
  }

  /** Where an object's badge stands when it has one. A plate must never hide an alarm. */
  badge(element) {
    const inward = this.#svg.getScreenCTM().inverse().multiply(element.getScreenCTM());
    const { x, y } = new DOMPoint(...element.dataset.badgeAt.split(/[ ,]/).map(Number)).matrixTransform(inward);
    return { left: x - BADGE, top: y - BADGE, right: x + BADGE, bottom: y + BADGE };
  }

  /** The free box nearest to a point, along the track rather than off it. */
  near({ x, y }, width, height, taken) {
    this.#obstacles ??= this.#boxes(this.#svg.querySelectorAll(OBSTACLES));
    const at = (dx, dy) => ({
      left: x + dx - width / 2,
      right: x + dx + width / 2,
      top: y + dy - height / 2,
      bottom: y + dy + height / 2,
    });
    const step = height / 5;
    const reach = { ...at(0, 0), left: x - width - 2 * RINGS * step, right: x + width + 2 * RINGS * step };
    const others = [...taken, ...this.#obstacles].filter((box) => box.left < reach.right && box.right > reach.left);
    // Zooming changes the viewBox, so the whole drawing's is taken. Beyond it a plate would be cut.
    const [start, , across] = (this.#svg.dataset.viewport ?? this.#svg.getAttribute("viewBox")).split(" ").map(Number);
    const inside = (box) => box.left >= start && box.right <= start + across;
    for (let ring = 0; ring < RINGS; ring++) {
      for (let rise = 0; rise <= ring; rise++) {
        const [dx, dy] = [2 * (ring - rise) * step, rise * step];
        const boxes = [at(dx, -dy), at(-dx, -dy), at(dx, dy), at(-dx, dy)];
        const free = boxes.find((box) => inside(box) && !others.some((other) => overlap(box, other)));
        if (free) return free;
      }
    }
    return at(0, 0);
  }

  #boxes(elements) {
    const inward = this.#svg.getScreenCTM().inverse();
    return [...elements].map((element) => this.box(element, inward));
  }

  box(element, inward = this.#svg.getScreenCTM().inverse()) {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    const [a, b] = [new DOMPoint(left, top), new DOMPoint(right, bottom)].map((p) => p.matrixTransform(inward));
    return { left: a.x, top: a.y, right: b.x, bottom: b.y };
  }
}
