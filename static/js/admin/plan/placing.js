// Drawing with a tool, by pointer or by keyboard: a cursor that snaps, and a ghost of the result.

import { distance, least, nearestOn, same, shifted } from "./model/geometry.js";
import { all, lineOf } from "./model/plan.js";
import { bind } from "./model/renaming.js";
import { TOOLS } from "./tools.js";

const STROKE_REACH = 0.6;
const SYMBOL_REACH = 1.4;

export class Placing {
  #editor;
  #canvas;
  #free = [0, 3];
  #at = this.#free;
  #side = 1;
  #start = null;

  constructor(editor, canvas) {
    [this.#editor, this.#canvas] = [editor, canvas];
    editor.on("tool", () => this.cancel());
  }

  get tool() {
    return TOOLS[this.#editor.tool];
  }

  /** Whether there was a stroke to give up. */
  cancel() {
    const begun = this.#start !== null;
    this.#start = null;
    this.#canvas.ghost();
    return begun;
  }

  aim(spot) {
    const { tool } = this;
    this.#free = spot;
    this.#at = this.#snapped(spot);
    this.#side = spot[1] < this.#at[1] ? -1 : 1;
    const stroke = this.#start && tool.ghost(this.#editor.plan, this.#start, this.#at);
    const shape = tool.stroke ? stroke : tool.ghost?.(this.#at, this.#side);
    this.#canvas.ghost(...(shape ? [shape] : []), { type: "cursor", at: this.#at });
  }

  step(offset) {
    this.aim(shifted(this.#free.map(Math.round), offset));
  }

  /** Starts a stroke, ends one, or places a symbol. */
  press() {
    const [{ tool }, start, at] = [this, this.#start, this.#at];
    if (!tool.stroke) return this.#commit((plan) => tool.place(plan, at, this.#side));
    if (!start) return void (this.#start = at);
    this.cancel();
    if (!same(start, at)) this.#commit((plan) => tool.stroke(plan, start, at));
  }

  /** A stroke may be dragged as well as clicked. */
  release() {
    if (this.#start && !same(this.#start, this.#at)) this.press();
  }

  #commit(make) {
    const editor = this.#editor;
    const { wanted } = editor;
    const made = editor.edit((plan) => {
      const item = make(plan);
      if (wanted && item) bind(plan, item, wanted);
      return item;
    });
    if (!made) return;
    editor.select([made.key]);
    if (wanted || made.type === "label") editor.use("select");
    if (made.type === "label") editor.emit("rename");
  }

  #snapped(spot) {
    const { plan, tool } = this.#editor;
    const grid = spot.map(Math.round);
    if (tool === "platform" || tool === "label") return grid;
    const reach = tool === "track" || tool === "fixture" ? STROKE_REACH : SYMBOL_REACH;
    const nearest = (spots) =>
      least(
        spots.filter((s) => distance(s, spot) <= reach),
        (s) => distance(s, spot),
      );
    const tracks = all(plan, "track").filter((track) => !track.hidden);
    const at = nearest(tracks.map((track) => nearestOn(lineOf(plan, track), spot))) ?? grid;
    return all(plan, "node").find((node) => distance(node.at, at) < 0.5)?.at ?? at;
  }
}
