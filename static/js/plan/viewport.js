// Pans and zooms an SVG by its viewBox: drag, wheel, pinch, and + − 0 and arrows when focused.

const DRAG_PX = 5;
const KEY_ZOOM = 1.4;
const KEY_PAN_PX = 80;
const NARROWEST = 300; // SVG units: about one throat
const READABLE = 0.7; // screen pixels to an SVG unit
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Viewport {
  #svg;
  #home;
  #view;
  #pointers = new Map();
  #dragged = false;

  constructor(svg) {
    const { x, y, width, height } = svg.viewBox.baseVal;
    this.#svg = svg;
    this.#home = this.#view = { x, y, width, height };
    svg.dataset.viewport = svg.getAttribute("viewBox");
    svg.tabIndex = 0;
    svg.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    svg.addEventListener("keydown", (event) => this.#key(event));
    svg.addEventListener("pointerdown", (event) => this.#press(event));
    svg.addEventListener("pointermove", (event) => this.#move(event));
    svg.addEventListener("dragstart", (event) => event.preventDefault());
    svg.addEventListener("click", (event) => this.#click(event), { capture: true });
    for (const type of ["pointerup", "pointercancel", "pointerleave"]) {
      svg.addEventListener(type, (event) => this.#release(event));
    }
  }

  reset() {
    this.#show(this.#home);
  }

  /** For a drawing that grows: new limits, and the part to show within them. */
  frame(home, view = this.#view) {
    this.#home = home;
    this.#show(view);
  }

  /** Zooms about a point on the screen, by default the middle. */
  zoom(factor, about = middle(this.#svg)) {
    const { x, y, width, height } = this.#view;
    const widest = this.#home.width;
    const ratio = clamp(width / factor, Math.min(NARROWEST, widest), widest) / width;
    const fixed = this.#toDrawing(about);
    this.#show({
      x: fixed.x - (fixed.x - x) * ratio,
      y: fixed.y - (fixed.y - y) * ratio,
      width: width * ratio,
      height: height * ratio,
    });
  }

  /** Brings an element into view, zooming in only if the drawing is too small to read. */
  reveal(element) {
    if (!this.#svg.contains(element)) return;
    if (this.#scale < READABLE / 2) this.zoom(READABLE / this.#scale, middle(element));
    const frame = this.#svg.getBoundingClientRect();
    const box = element.getBoundingClientRect();
    const across = box.left >= frame.left && box.right <= frame.right;
    if (across && box.top >= frame.top && box.bottom <= frame.bottom) return;
    const [from, to] = [middle(element), middle(this.#svg)];
    this.#pan(to.x - from.x, to.y - from.y);
  }

  get #scale() {
    return this.#svg.getScreenCTM().a;
  }

  #toDrawing({ x, y }) {
    return new DOMPoint(x, y).matrixTransform(this.#svg.getScreenCTM().inverse());
  }

  #pan(dx, dy) {
    const { x, y } = this.#view;
    this.#show({ ...this.#view, x: x - dx / this.#scale, y: y - dy / this.#scale });
  }

  // The view stays within the drawing, so the drawing cannot be lost off the screen.
  #show({ x, y, width, height }) {
    const home = this.#home;
    x = clamp(x, home.x, home.x + home.width - width);
    y = clamp(y, home.y, home.y + home.height - height);
    this.#view = { x, y, width, height };
    this.#svg.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
  }

  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    this.zoom(Math.exp(-pixels / 500), { x: event.clientX, y: event.clientY });
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) this.#pan(...ARROWS[event.key].map((way) => way * KEY_PAN_PX));
    else if (event.key === "+" || event.key === "=") this.zoom(KEY_ZOOM);
    else if (event.key === "-" || event.key === "−") this.zoom(1 / KEY_ZOOM);
    else if (event.key === "0") this.reset();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  #press(event) {
    if (event.button !== 0) return;
    this.#pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    this.#dragged = this.#pointers.size > 1;
  }

  #move(event) {
    const last = this.#pointers.get(event.pointerId);
    const now = { x: event.clientX, y: event.clientY };
    if (!last || (!this.#dragged && distance(last, now) < DRAG_PX)) return;
    // Capturing at the press would send every plain click to the SVG, not to its object.
    this.#svg.setPointerCapture(event.pointerId);
    this.#svg.dataset.dragging = "";
    this.#dragged = true;
    const other = [...this.#pointers.values()].find((pointer) => pointer !== last);
    this.#pointers.set(event.pointerId, now);
    if (other) this.zoom(distance(other, now) / (distance(other, last) || 1), other);
    else this.#pan(now.x - last.x, now.y - last.y);
  }

  #release(event) {
    this.#pointers.delete(event.pointerId);
    if (this.#pointers.size === 0) delete this.#svg.dataset.dragging;
  }

  #click(event) {
    // A click made by the keyboard has no `detail`, and cannot be the end of a drag.
    if (!this.#dragged || event.detail === 0) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}

function middle(element) {
  const { x, y, width, height } = element.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2 };
}

function distance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}
