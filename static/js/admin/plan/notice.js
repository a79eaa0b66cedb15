// The strip above the canvas, for what needs a decision.

import { h } from "../../core/dom.js";

const strip = document.getElementById("notice");

export const actButton = (title, onclick) =>
  h("button", { type: "button", "data-acts": true, onclick }, title);

/** Without a text, it is taken away. */
export function notice(text, ...controls) {
  strip.hidden = !text;
  strip.replaceChildren(h("p", {}, text), ...controls);
}
