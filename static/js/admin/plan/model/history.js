// Undo and redo. A plan in the history is never changed: an edit works on a copy.

import { suggestNames } from "./naming.js";

const MOST_STEPS = 200;

export class History {
  #past = [];
  #future = [];

  constructor(plan) {
    this.plan = plan;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** Gives what `edit` returns. An edit that throws or changes nothing leaves no trace. */
  apply(edit) {
    const copy = structuredClone(this.plan);
    const result = edit(copy);
    suggestNames(copy);
    if (JSON.stringify(copy) === JSON.stringify(this.plan)) return result;
    // Steps share the items that they leave alone, so a long history of a large plan stays small.
    for (const [key, item] of Object.entries(this.plan.items)) {
      if (JSON.stringify(item) === JSON.stringify(copy.items[key])) copy.items[key] = item;
    }
    this.#past = [...this.#past.slice(1 - MOST_STEPS), this.plan];
    this.#future = [];
    this.plan = copy;
    return result;
  }

  /** Suggested names become final, since the tables may now hold them. */
  settle() {
    const items = Object.entries(this.plan.items).map(([key, { auto, ...item }]) => [key, item]);
    this.plan = { ...this.plan, items: Object.fromEntries(items) };
  }

  undo() {
    if (!this.canUndo) return;
    this.#future.push(this.plan);
    this.plan = this.#past.pop();
  }

  redo() {
    if (!this.canRedo) return;
    this.#past.push(this.plan);
    this.plan = this.#future.pop();
  }
}
