// Names offered while a field is typed in.

import { complete } from "../../core/completion.js";
import { h } from "../../core/dom.js";

const MOST = 40;
const LAST_NAME = /(?:"[^"]*|[^\s&|!()"]*)$/;

/** `names()` gives `{name, title}`s. In an expression, it is the last name that is completed. */
export function suggest(input, names, { expression = false } = {}) {
  function offer() {
    const closed = input.value.split('"').length % 2 && input.value.endsWith('"');
    const typed = expression ? (closed ? "" : LAST_NAME.exec(input.value)[0]) : input.value;
    const before = input.value.slice(0, input.value.length - typed.length);
    const spelt = (name) => (expression && /[\s&|!()]/.test(name) ? `"${name}"` : name);
    const found = complete(names(), typed.replace(/^"/, "")).slice(0, MOST);
    const options = found.map(({ name, title }) =>
      h("option", { value: before + spelt(name) }, title)
    );
    document.getElementById("suggestions").replaceChildren(...options);
  }
  input.setAttribute("list", "suggestions");
  input.addEventListener("focus", offer);
  input.addEventListener("input", offer);
  return input;
}

export const untitled = (names = []) => names.map((name) => ({ name, title: "" }));
