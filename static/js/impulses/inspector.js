// A side panel that shows why an object is in its state: the impulses, bits and terminals behind it.

import { stationName } from "../core/config.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { dayOf, preciseTime } from "../core/time.js";
import { reported } from "../core/toast.js";
import { diagramAddress } from "./links.js";
import { VALUE_WORDS, placeOf, valueOf, wiringOf } from "./wiring.js";

/**
 * Opens on a click or Enter on any `[data-object]` of a `[data-station]` within `root`.
 * `source` is `live` or a playback; `drawn.version` is the project version, by default today's.
 */
export function addInspector(root, source, drawn = {}) {
  document.head.append(h("link", { rel: "stylesheet", href: "/static/css/inspector.css" }));
  const inspector = new Inspector(source, drawn);
  (root.closest(".work") ?? document.body).append(inspector.panel);
  const open = (event) => {
    const element = event.target.closest("[data-object]");
    if (element?.closest("[data-station]") && !event.defaultPrevented) inspector.open(element);
  };
  for (const element of root.querySelectorAll("[data-object]:not([tabindex])")) element.tabIndex = 0;
  root.addEventListener("click", open);
  root.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.target.matches("button, a")) open(event);
  });
  return inspector;
}

class Inspector {
  panel = h("aside.inspector.unprinted", { hidden: true, "aria-label": t("Object inspector") });
  #source;
  #drawn;
  #opener = null;
  #shown = null;

  constructor(source, drawn) {
    this.#source = source;
    this.#drawn = drawn;
    for (const type of ["snapshot", "change", "offline", "time"]) source.on(type, () => this.#follow());
    document.addEventListener("keydown", ({ key }) => {
      if (key === "Escape" && !document.querySelector("dialog[open]")) this.close();
    });
  }

  async open(element) {
    const { station } = element.closest("[data-station]").dataset;
    const { object } = element.dataset;
    this.#mark(element);
    const wiring = await reported(wiringOf(station, this.#drawn.version));
    if (this.#opener !== element) return;
    const item = wiring?.objects[object];
    if (!item) return this.close();
    const names = [...new Set(item.roles.flatMap((role) => role.impulses))];
    this.#shown = { station, object, item, names };
    const close = { type: "button", "aria-label": t("Close"), onclick: () => this.close() };
    const content = h(
      "div",
      {},
      h("header", {}, h("h2", {}, item.title), h("button.quiet", close, "✕")),
      h("p.muted", {}, stationName(station), " ", h("time")),
      h("p.state"),
      h("h3", {}, t("Impulses behind the state")),
      h("ul", {}, item.roles.map((role) => drawRole(role, wiring.impulses))),
      h("a.button", {}, t("Timing diagram")),
      item.commands.length > 0 && [h("h3", {}, t("Commands")), h("ul", {}, item.commands.map(drawCommand))],
    );
    this.panel.replaceChildren(content);
    this.panel.hidden = false;
    this.#follow();
  }

  close() {
    if (this.panel.contains(document.activeElement)) this.#opener?.focus();
    this.#mark(null);
    this.#shown = null;
    this.panel.hidden = true;
  }

  #mark(element) {
    this.#opener?.removeAttribute("data-inspected");
    this.#opener = element;
    element?.setAttribute("data-inspected", "");
  }

  #follow() {
    if (!this.#shown) return;
    const { station, object, item, names } = this.#shown;
    const { at } = this.#source;
    const { state, flags } = this.#source.stateOf(station, object);
    const words = [state, ...flags].map((token) => item.words[token] ?? VALUE_WORDS[token] ?? token);
    this.#write(".state", words.join(" · "));
    this.#write("time", at ? `· ${t("Archive")} ${dayOf(at)} ${preciseTime(at)}` : "");
    this.panel.querySelector("a").href = diagramAddress(station, names, { at });
    for (const element of this.panel.querySelectorAll("[data-impulse]")) {
      const value = valueOf(this.#source, station, element.dataset.impulse);
      if (element.dataset.value === value) continue;
      element.dataset.value = value;
      element.lastElementChild.textContent = VALUE_WORDS[value];
    }
  }

  #write(selector, text) {
    const element = this.panel.querySelector(selector);
    if (element.textContent !== text) element.textContent = text;
  }
}

function drawRole({ role, meaning, expression, impulses: names }, impulses) {
  return h(
    "li",
    {},
    h("p", {}, meaning, " ", h("code.muted", {}, role)),
    expression && h("p", {}, h("code", {}, `= ${expression}`)),
    names.map((name) => [
      h("p.impulse", { "data-impulse": name }, h("b", {}, name), h("span")),
      h("p.place", {}, placeOf(impulses.get(name))),
    ]),
  );
}

function drawCommand({ name, title, code, block, key, is_preliminary }) {
  const place = [
    block && t("block {block}", { block }),
    key && t("key {key}", { key }),
    t("code {code}", { code }),
  ];
  return h(
    "li",
    {},
    h("p", {}, h("b", {}, name), " ", is_preliminary ? t("preliminary command") : title),
    h("p.place", {}, place.filter(Boolean).join(", ")),
  );
}
