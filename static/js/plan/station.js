// One station's elements, on however many drawings, indexed so that work follows change.

import { updateBadge } from "./badges.js";

const PARTS = "[data-object], [data-edge], [data-node], [data-blade]";
const UNKNOWN = { state: "unknown" };
const DETECTED = ["plus", "minus"];
const UNSTEADY = ["lost", "conflict", "call_on"];
/** The parts of an object that show only with some state or flag. */
const conditional = new WeakMap();

class Index extends Map {
  add(key, value) {
    if (this.has(key)) this.get(key).push(value);
    else this.set(key, [value]);
  }

  all(key) {
    return this.get(String(key)) ?? [];
  }
}

export class Station {
  #unread = [];
  #objects = new Index();
  #edges = new Index();
  #nodes = new Index();
  #blades = new Index();
  #sectionsByPoint = new Index();
  /** `{state, written}` of each object that something here depends on. All are drawn unknown. */
  #shown = new Map();
  #marked = new Map();
  #onRedrawn;

  /** `onRedrawn` is called when most of the objects have changed at once. */
  constructor(onRedrawn) {
    this.#onRedrawn = onRedrawn;
  }

  /** A drawing is indexed when first needed, so that many do not make one long task. */
  add(drawing) {
    this.#unread.push(drawing);
  }

  #read() {
    while (this.#unread.length) {
      for (const element of this.#unread.shift().querySelectorAll(PARTS)) this.#index(element);
      for (const id of [this.#objects, this.#blades, this.#sectionsByPoint].flatMap((index) => [...index.keys()])) {
        this.#shown.set(id, { state: "unknown", written: "" });
      }
    }
  }

  #index(element) {
    const { object, edge, node, blade, paths } = element.dataset;
    if (object !== undefined) this.#objects.add(object, element);
    if (edge !== undefined) this.#edges.add(edge, element);
    if (node !== undefined) this.#nodes.add(node, element);
    if (blade !== undefined) this.#blades.add(blade, element);
    if (paths !== undefined) {
      const section = JSON.parse(paths).map(([edges, lie]) => ({ edges, lie: Object.entries(lie) }));
      const points = new Set(section.flatMap(({ lie }) => lie.map(([point]) => point)));
      for (const point of points) this.#sectionsByPoint.add(point, section);
    }
  }

  apply(objects) {
    this.#read();
    const sections = new Set();
    let changed = 0;
    for (const id in objects) {
      const shown = this.#shown.get(id);
      if (!shown) continue;
      const { state, flags = [] } = objects[id];
      const written = flags.join(" ");
      if (shown.state === state && shown.written === written) continue;
      Object.assign(shown, { state, written });
      changed++;
      for (const element of this.#objects.all(id)) show(element, state, flags, written);
      for (const blade of this.#blades.all(id)) {
        blade.toggleAttribute("data-on", blade.getAttribute("data-lie") === state);
      }
      for (const section of this.#sectionsByPoint.all(id)) sections.add(section);
    }
    for (const section of sections) this.#light(section);
    if (2 * changed > this.#shown.size) this.#onRedrawn();
  }

  forget() {
    if (this.#shown.size) this.apply(Object.fromEntries([...this.#shown.keys()].map((id) => [id, UNKNOWN])));
  }

  mark(name, { objects = [], edges = [], nodes = [] }) {
    const wanted = [[...objects], [...edges], [...nodes]];
    if (!this.#marked.get(name)?.size && wanted.every((keys) => keys.length === 0)) return;
    this.#read();
    const before = this.#marked.get(name) ?? new Set();
    const indexes = [this.#objects, this.#edges, this.#nodes];
    const after = new Set(indexes.flatMap((index, kind) => wanted[kind].flatMap((key) => index.all(key))));
    for (const element of before) if (!after.has(element)) setMark(element, name, false);
    for (const element of after) if (!before.has(element)) setMark(element, name, true);
    this.#marked.set(name, after);
  }

  note(id, text) {
    this.#read();
    for (const element of this.#objects.all(id)) {
      if (text) element.dataset.note = text;
      else delete element.dataset.note;
      updateBadge(element);
    }
  }

  // A point without detection may lie either way, and with no way through at all the whole
  // section lights: doubt must never hide an occupied piece of track.
  #light(paths) {
    const allows = ([point, position]) => {
      const { state } = this.#shown.get(point);
      return state === position || !DETECTED.includes(state);
    };
    const open = paths.filter(({ lie }) => lie.every(allows));
    const lit = new Set(open.flatMap(({ edges }) => edges));
    for (const index of new Set(paths.flatMap(({ edges }) => edges))) {
      const idle = lit.size > 0 && !lit.has(index);
      for (const edge of this.#edges.all(index)) edge.toggleAttribute("data-idle", idle);
    }
  }
}

// Attributes, since `dataset` costs several times as much.
function show(element, state, flags, written) {
  element.setAttribute("data-state", state);
  element.setAttribute("data-flags", written);
  element.classList.toggle("releasing", state === "releasing");
  if (!conditional.has(element)) conditional.set(element, [...element.querySelectorAll("[data-when]")].map(condition));
  let unsteady = UNSTEADY.includes(state);
  for (const { part, when, flashes } of conditional.get(element)) {
    const on = part.toggleAttribute("data-on", when === state || flags.includes(when));
    unsteady ||= on && flashes;
  }
  element.classList.toggle("unsteady", unsteady);
}

const condition = (part) => ({
  part,
  when: part.getAttribute("data-when"),
  flashes: part.matches(".flashing, :has(.flashing)"),
});

function setMark(element, name, on) {
  const marks = (element.dataset.marks ?? "").split(" ").filter((mark) => mark && mark !== name);
  if (on) marks.push(name);
  if (marks.length) element.dataset.marks = marks.join(" ");
  else delete element.dataset.marks;
  updateBadge(element);
}
