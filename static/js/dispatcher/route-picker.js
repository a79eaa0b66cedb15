// Choosing a route on the plan: an entry signal, then one of its exits. The hint line says what is
// next, and repeats the exits as buttons for the keyboard.

import { desk } from "../core/desk.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { reported } from "../core/toast.js";
import { routeActions } from "./route-actions.js";
import { askForRoute } from "./route-dialog.js";
import { controls, placesOf, runsTrains, signalOf, watchWays } from "./ways.js";

const STEPS = { ArrowRight: 1, ArrowLeft: -1 };

export class RoutePicker {
  #workplace;
  #spotlight;
  #routesAt;
  /** `{station, entry, ways, looked, stop}` while an exit is awaited. */
  #pick = null;
  #words = h("span.words", { role: "status" });
  #exits = h("span.exits", { onkeydown: step });
  #others = h("span.others");
  #hint = h("p.route-hint", { hidden: !runsTrains() }, this.#words, this.#exits, this.#others);

  constructor(workplace, spotlight, routesAt) {
    this.#workplace = workplace;
    this.#spotlight = spotlight;
    this.#routesAt = routesAt;
    const root = document.querySelector("main");
    root.append(this.#hint);
    root.addEventListener("pointerover", ({ target }) => this.#look(target));
    root.addEventListener("focusin", ({ target }) => this.#look(target));
    root.addEventListener("pointerleave", () => this.#look(root));
    addEventListener("keydown", ({ key }) => key === "Escape" && this.stop());
    workplace.onClick((click) => this.#click(click));
    workplace.on("station", () => this.stop());
    desk.watch(() => this.show());
  }

  /** With `focus`, the keyboard goes to the first exit. */
  start(station, entry, focus = false) {
    this.stop();
    const stop = watchWays(station, entry, (ways) => {
      if (!ways) return this.stop();
      const first = this.#pick.ways.length === 0;
      this.#pick.ways = ways;
      this.show();
      if (first && focus) this.#exits.firstElementChild?.focus();
    });
    this.#pick = { station, entry, ways: [], looked: undefined, stop };
    this.show();
  }

  stop() {
    if (this.#pick) {
      this.#pick.stop();
      this.#mark(this.#pick.station, [], []);
      this.#spotlight.preview(this.#pick.station);
      this.#pick = null;
    }
    this.show();
  }

  show() {
    const { station = this.#workplace.station, entry, ways = [] } = this.#pick ?? {};
    const exits = [...new Set(ways.map(({ exit }) => exit))].map((name) => ({
      name,
      clear: ways.some(({ exit, obstacle }) => exit === name && !obstacle),
    }));
    const others = this.#pick
      ? routeActions(this.#spotlight, station, this.#routesAt(station))
      : [];
    const own = others.filter(({ object }) => object === signalOf(entry));
    this.#hint.classList.toggle("picking", this.#pick !== null);
    showList(this.#exits, exits, (exit) => this.#exitButton(exit));
    showList(this.#others, own, (action) => this.#actionButton(action));
    if (this.#pick) this.#mark(station, [entry], exits);
    this.#preview();
  }

  #mark(station, entries, exits) {
    const { drawings } = this.#workplace;
    const names = (some) => placesOf(some.map(({ name }) => name));
    drawings.mark(station, "selected", { objects: entries.map(signalOf) });
    drawings.mark(station, "exit", names(exits));
    drawings.mark(station, "obstructed", names(exits.filter(({ clear }) => !clear)));
  }

  #preview() {
    const { station, entry, ways, looked } = this.#pick ?? {};
    // The way that the confirmation opens with: a train route before a shunting one.
    const ending = ways?.filter(({ exit }) => exit === looked) ?? [];
    const way = ending.find(({ kind }) => kind === "train") ?? ending[0];
    if (this.#pick) this.#spotlight.preview(station, way);
    const words = this.#pick
      ? t("Route from {name}: choose the exit, or press Esc.", { name: entry })
      : this.#advice();
    if (this.#words.textContent !== words) this.#words.textContent = words;
    this.#exits.dataset.obstacle = way?.obstacle?.text ?? "";
  }

  #advice() {
    const { station } = this.#workplace;
    const routes = this.#routesAt(station);
    if (!desk.station(station)?.fresh) return "";
    if (desk.station(station).view_only) return t("This server only watches: it sends no commands.");
    if (!routes.length)
      return t("This station has no routes: work its points and signals from their menus.");
    if (!routes.some(({ entry }) => controls(station, signalOf(entry)))) {
      return t("To set routes here, take control of the station.");
    }
    return t(
      "To set a route, click its entry signal or type it, as Н-Н1. A right click opens a menu; a line's menu reverses it.",
    );
  }

  #exitButton({ name, clear }) {
    const attributes = { "data-exit": name, "data-acts": true, onclick: () => this.#choose(name) };
    return clear
      ? h("button.small", attributes, name)
      : h("button.small.obstructed", attributes, `✕ ${name}`);
  }

  #actionButton({ name, title, run }) {
    const onclick = () => {
      this.stop();
      reported(run());
    };
    return h("button.small", { "data-action": name, "data-acts": true, onclick }, title);
  }

  #look(target) {
    if (!this.#pick) return;
    const { object, node, exit } =
      target.closest("[data-object], [data-node], [data-exit]")?.dataset ?? {};
    const { station } = target.closest("[data-station]")?.dataset ?? {};
    this.#pick.looked = exit ?? this.#exitAt({ station, object, node });
    this.#preview();
  }

  // From the table, not the ways: a quick second click may come before they do.
  #exitAt({ station, object, node }) {
    if (station !== this.#pick?.station) return undefined;
    const single = this.#routesAt(station).filter(({ entry }) => entry === this.#pick.entry);
    const ways = [...single, ...this.#pick.ways];
    return ways.find(({ exit }) => exit === node || signalOf(exit) === object)?.exit;
  }

  #choose(exit) {
    const { station, entry } = this.#pick;
    this.stop();
    askForRoute(this.#workplace, this.#spotlight, station, entry, exit);
  }

  #click({ station, object, node, event }) {
    const plain = event.type === "click";
    const exit = this.#exitAt({ station, object, node });
    if (plain && exit !== undefined) {
      this.#choose(exit);
      return true;
    }
    // A second click on the entry gives its menu, for a screen with no right button.
    const again = this.#pick && signalOf(this.#pick.entry) === object;
    this.stop();
    const route = this.#routesAt(station).find(({ entry }) => signalOf(entry) === object);
    const able = live.station(station)?.fresh && controls(station, object);
    if (!plain || again || !route || !able) return false;
    this.start(station, route.entry);
    return true;
  }
}

function step(event) {
  if (!(event.key in STEPS)) return;
  const buttons = [...event.currentTarget.children];
  buttons.at((buttons.indexOf(event.target) + STEPS[event.key]) % buttons.length).focus();
}
