// The stations' cards: counts over all their objects, their trains and their alarms.
// Nothing here waits for a timer or a frame, so a hidden tab is as up to date as a shown one.

import { desk } from "../core/desk.js";
import { showText } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";

const TRACKS = ["section", "approach", "line"];
const track = (token) => (kind, state, flags) => TRACKS.includes(kind) && (state === token || flags.includes(token));
const COUNTED = {
  occupied: track("occupied"),
  locked: track("locked"),
  open: (kind, state) => kind === "signal" && ["open", "shunt", "call_on"].includes(state),
  lost: (kind, state) => kind === "point" && ["lost", "conflict"].includes(state),
  unknown: (kind, state) => state === "unknown",
};

class Card {
  #element;
  #counts;
  #trains;
  #alarms;
  #fresh = false;

  constructor(element) {
    this.#element = element;
    this.#trains = element.querySelector("[data-trains]");
    this.#alarms = element.querySelector("[data-alarms]");
    this.#counts = [...element.querySelectorAll("[data-count]")].map((label) => ({
      label,
      holds: COUNTED[label.dataset.count],
      ids: new Set(),
      shown: null,
    }));
  }

  reset() {
    const known = live.station(this.#element.dataset.station);
    this.#fresh = known?.fresh ?? false;
    this.#element.toggleAttribute("data-fresh", this.#fresh);
    for (const count of this.#counts) Object.assign(count, { ids: new Set(), shown: null });
    this.count(this.#fresh ? known.objects : {});
    this.showTrains();
  }

  count(objects) {
    for (const id in objects) {
      const { state, flags = [] } = objects[id];
      const kind = id.slice(0, id.indexOf(":"));
      for (const { holds, ids } of this.#counts) {
        if (holds(kind, state, flags)) ids.add(id);
        else ids.delete(id);
      }
    }
    for (const count of this.#counts) {
      const { label, ids } = count;
      if (count.shown === ids.size) continue;
      count.shown = ids.size;
      showText(label, this.#fresh ? String(ids.size) : "—");
      label.toggleAttribute("data-none", ids.size === 0);
    }
  }

  // The count comes first, since the numbers may not all fit.
  showTrains() {
    const trains = live.trains(this.#element.dataset.station);
    const numbers = trains.map(({ number, sure }) => (sure ? number : `${number}?`)).join(" ");
    const words = numbers && `${trains.length} ▸ ${numbers}`;
    showText(this.#trains, this.#fresh ? words : t("No data"));
    this.#trains.title = this.#fresh ? numbers : "";
  }

  /** The desk lists only the most urgent alarms: unless it has `all`, there may be more. */
  showAlarms(alarms, all) {
    const count = alarms.length;
    showText(this.#alarms, count ? `△ ${count}${all ? "" : "+"}` : all ? "" : "△ ?");
    this.#alarms.toggleAttribute("data-waiting", alarms.some(({ acknowledged }) => !acknowledged));
  }
}

export function addDigests() {
  const elements = [...document.querySelectorAll(".digest")];
  if (elements.length === 0) return;
  const cards = new Map(elements.map((element) => [element.dataset.station, new Card(element)]));
  const resetAll = () => cards.forEach((card) => card.reset());
  resetAll();
  live.on("offline", resetAll);
  live.on("snapshot", ({ station }) => cards.get(station)?.reset());
  live.on("change", ({ station, objects }) => cards.get(station)?.count(objects));
  live.on("trains", ({ station }) => cards.get(station)?.showTrains());
  desk.watch(({ whole, alarms, alarm_count }) => {
    for (const [id, card] of cards) {
      const own = alarms.filter(({ station, shelved_until }) => station === id && !shelved_until);
      card.showAlarms(own, (whole || Boolean(desk.station(id))) && alarms.length === alarm_count);
    }
  });
}
