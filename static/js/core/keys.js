// Any element with `data-key="Shift+F3"` answers to that key; the last one in the page wins.

import { tell } from "./dialog.js";
import { h } from "./dom.js";
import { t } from "./i18n.js";

// Keys are named by their place, so that a Russian layout changes nothing.
function nameOf(event) {
  const held = [event.ctrlKey && "Ctrl", event.altKey && "Alt", event.shiftKey && "Shift"];
  return [...held.filter(Boolean), event.code.replace(/^(Key|Digit)/, "")].join("+");
}

const CAPS = { Minus: "−", Equal: "+", Slash: "/", Space: t("Space bar") };

/** What is printed on the key. */
export const capOf = (key) => CAPS[key] ?? key;

function bound() {
  const elements = [...document.querySelectorAll("[data-key]")];
  return new Map(elements.map((element) => [element.dataset.key, element]));
}

export const isTyping = (event) => event.target.matches("input, select, textarea");

export function listenForKeys() {
  document.addEventListener("keydown", (event) => {
    if (!event.code || event.metaKey || document.querySelector("dialog[open]")) return;
    if (isTyping(event) && !event.altKey && !/^F\d/.test(event.code)) return;
    const element = bound().get(nameOf(event));
    if (!element) return;
    event.preventDefault();
    if (element.matches("input, select, textarea")) element.focus();
    else if (!event.repeat || "repeats" in element.dataset) element.click();
  });
  // Neither a held key nor the second half of a double click is a decision.
  const stop = (event) => {
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  const isPress = (event) => event.key === "Enter" && !event.target.matches("textarea");
  addEventListener("keydown", (event) => event.repeat && isPress(event) && stop(event), true);
  const acts = (event) => event.target.closest?.("[data-acts]");
  addEventListener("click", (event) => event.detail > 1 && acts(event) && stop(event), true);
}

export function showKeys() {
  const rows = [...bound()].map(([key, element]) => {
    const words = [...element.childNodes].filter((node) => node.nodeName !== "KBD");
    const meaning = element.ariaLabel ?? words.map((node) => node.textContent).join("");
    return h("div", {}, h("dt", {}, h("kbd", {}, capOf(key))), h("dd", {}, meaning));
  });
  tell(t("Keys"), h("a", { href: "/help" }, t("Open the guide")), h("dl.keys", {}, rows));
}
