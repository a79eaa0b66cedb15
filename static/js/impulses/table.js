// The TS table as it is printed: block by block, odd terminals on the left and even on the right.

import { complete } from "../core/completion.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { ARRAY_WORDS, VALUE_WORDS, placeOf } from "./wiring.js";

export class ImpulseTable {
  #root;
  #impulses = new Map();
  #cells = new Map();
  #flagged = new Map();

  constructor(root) {
    this.#root = root;
    root.addEventListener("keydown", (event) => this.#key(event));
    root.addEventListener("focusin", ({ target }) => this.#makeTabStop(target));
  }

  draw({ blocks, impulses }) {
    this.#impulses = impulses;
    this.#cells = new Map([...impulses.values()].map((impulse) => [impulse.name, drawCell(impulse)]));
    this.#flagged.clear();
    this.#root.replaceChildren(...blocks.map((block) => drawBlock(block, this.#cells)));
    if (!blocks.length) this.#root.append(h("p.empty", {}, t("This station has no TS table yet. Import one.")));
    this.#makeTabStop(this.#reachable(this.#root)[0]);
  }

  clear() {
    this.#cells = new Map();
    this.#root.replaceChildren();
  }

  /** Touches only the cells whose value differs. */
  show(valueOf, names = this.#cells.keys()) {
    for (const name of names) {
      const [cell, value] = [this.#cells.get(name), valueOf(name)];
      if (!cell || cell.dataset.value === value) continue;
      cell.dataset.value = value;
      cell.ariaLabel = `${name}: ${VALUE_WORDS[value]}`;
    }
  }

  /** Gives an attribute to exactly these impulses. */
  flag(attribute, names) {
    const wanted = new Set(names);
    for (const name of [...(this.#flagged.get(attribute) ?? []), ...wanted]) {
      this.#cells.get(name)?.toggleAttribute(attribute, wanted.has(name));
    }
    this.#flagged.set(attribute, wanted);
  }

  /** Leaves only the blocks that hold a match. Gives the matching cells, best first. */
  search(text) {
    const searching = text.trim() !== "";
    const names = searching ? complete([...this.#impulses.values()], text).map(({ name }) => name) : [];
    const found = names.map((name) => this.#cells.get(name)).filter(Boolean);
    const holding = new Set(found.map((cell) => cell.closest("table")));
    this.flag("data-found", names);
    this.#root.classList.toggle("searching", searching);
    for (const block of this.#root.querySelectorAll("table")) block.hidden = searching && !holding.has(block);
    this.#makeTabStop(this.#reachable(this.#root)[0]);
    return found;
  }

  #reachable(within) {
    const searching = this.#root.classList.contains("searching");
    return [...within.querySelectorAll(searching ? "[data-found]" : ".impulse")];
  }

  // The whole table is one stop for Tab; the arrows move within it.
  #makeTabStop(cell) {
    this.#root.querySelector('[tabindex="0"]')?.setAttribute("tabindex", -1);
    cell?.setAttribute("tabindex", 0);
  }

  /** Up and down go through the terminals, left and right from block to block. */
  #key(event) {
    const way = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 }[event.key];
    if (!way || event.altKey) return;
    event.preventDefault();
    const beside = (list, item) => list[list.indexOf(item) + way];
    if (event.key === "ArrowUp" || event.key === "ArrowDown") {
      return beside(this.#reachable(this.#root), event.target)?.focus();
    }
    const block = event.target.closest("table");
    const next = beside([...this.#root.querySelectorAll("table:not([hidden])")], block);
    const cells = next ? this.#reachable(next) : [];
    (cells[this.#reachable(block).indexOf(event.target)] ?? cells.at(-1))?.focus();
  }
}

function drawCell(impulse) {
  const { name, object, title, flashes } = impulse;
  const attributes = {
    tabindex: -1,
    title: `${title}\n${placeOf(impulse)}`,
    "data-impulse": name,
    "data-object": object,
  };
  return h("div.impulse", { role: "button", ...attributes }, h(flashes ? "span.flashes" : "span", {}, name));
}

function drawBlock({ name, array, inputs }, cells) {
  const bits = inputs.map(({ bit }) => bit).filter(Number.isInteger);
  const range = t("bits {first}–{last}", { first: Math.min(...bits), last: Math.max(...bits) });
  const remarks = [name && range, array === "extra" && ARRAY_WORDS.extra].filter(Boolean).join(", ");
  const drawInput = (input) => [
    h("th", { scope: "row" }, name ? input.terminal : input.bit),
    h("td", {}, cells.get(input.name), cells.get(input.flashing)),
  ];
  const rows = Array.from({ length: Math.ceil(inputs.length / 2) }, (_, row) =>
    h("tr", {}, inputs.slice(2 * row, 2 * row + 2).map(drawInput)),
  );
  const caption = h("caption", {}, h("b", {}, name || range), " ", h("small", {}, remarks));
  return h("table.block", {}, caption, h("tbody", {}, rows));
}
