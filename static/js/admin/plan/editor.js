// What the canvas and the panels share. Emits `plan`, `selection`, `tool` and `review`.

import { Emitter } from "../../core/emitter.js";
import { toast } from "../../core/toast.js";
import { History } from "./model/history.js";
import { Refused } from "./model/plan.js";
import { REFUSALS } from "./words.js";

export class Editor extends Emitter {
  selection = [];
  tool = "select";
  /** An object from the TS table, whose name the next thing placed will take. */
  wanted = null;
  /** The id of the route that is lit. */
  route = "";
  /** The server's last word on the plan, with places turned into keys. */
  review = { problems: [], objects: null, generable: [], routes: [], route_count: 0 };

  constructor(plan) {
    super();
    this.history = new History(plan);
  }

  get plan() {
    return this.history.plan;
  }

  get selected() {
    return this.selection.map((key) => this.plan.items[key]);
  }

  /** `change` is given a copy of the plan. Gives what it returns, or undefined if refused. */
  edit(change) {
    try {
      return this.history.apply(change);
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      return void toast(REFUSALS[error.reason], "warning");
    } finally {
      this.changed();
    }
  }

  changed() {
    this.selection = this.selection.filter((key) => key in this.plan.items);
    this.emit("plan");
  }

  select(keys) {
    this.selection = [...new Set(keys)].filter((key) => key in this.plan.items);
    this.emit("selection");
  }

  use(tool, wanted = null) {
    Object.assign(this, { tool, wanted });
    this.emit("tool");
  }
}
