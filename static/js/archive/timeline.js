// A stretch of the archive to scrub along, with its commands, alarms and gaps.
//
// Event: `marks`, when `marks` has been read anew.

import { get } from "../core/api.js";
import { h, svg } from "../core/dom.js";
import { Emitter } from "../core/emitter.js";
import { t } from "../core/i18n.js";
import { oneAtATime } from "../core/rows.js";
import { fullTime, iso } from "../core/time.js";
import { drawLanes, marksOf } from "./lanes.js";

const MINUTE = 60_000;
const SPANS = [1, 5, 15, 60, 180, 480, 1440].map((minutes) => minutes * MINUTE);
const REFRESH_MS = 5000;
const REFRESHES_A_SPAN = 500;
const WHEEL_MS = 200;
const KEY_STEPS = 60;

export class Timeline extends Emitter {
  /** `{kind, at, until, station, text, status, user}` in the order of time. */
  marks = [];
  element;
  zoomer;
  #playback;
  #stations;
  #span = 15 * MINUTE;
  #from = null;
  #survey = null;
  #lanes = svg("g");
  #cursor = svg("line.cursor", { y2: "100%" });
  #strip;
  #note = h("p.note");
  #dragging = false;
  #wheeledAt = 0;
  #readAt = Infinity;
  #read = oneAtATime(() => this.#load());
  #scrub = oneAtATime((time) => this.#playback.seek(time));

  constructor(playback, stations) {
    super();
    this.#playback = playback;
    this.#stations = stations;
    this.#strip = this.#drawStrip();
    this.zoomer = this.#drawZoomer();
    const names = [t("Commands"), t("Alarms"), t("Gaps")].map((name) => h("span", {}, name));
    this.element = h("div.timeline", {}, h("div.names", {}, names), this.#strip, this.#note);
    playback.on("time", () => playback.at !== null && this.#follow());
    // The present moves on, and a read that failed is tried again.
    const due = () => performance.now() - this.#readAt > this.#span / REFRESHES_A_SPAN;
    setInterval(() => !this.#survey?.settled && due() && this.#read(), REFRESH_MS);
  }

  #drawStrip() {
    const attributes = {
      role: "slider",
      tabindex: 0,
      "data-key": "T",
      "aria-label": t("Timeline: arrows move, Page Up and Page Down go to a mark, + and − zoom"),
      onclick: () => this.#strip.focus(),
      onkeydown: (event) => this.#key(event),
      onwheel: (event) => this.#wheel(event),
      onpointerdown: (event) => this.#press(event),
      onpointermove: (event) => this.#dragging && this.#scrub(this.#timeAt(event)),
      onlostpointercapture: () => (this.#dragging = false),
    };
    return h("div.strip", attributes, svg("svg", {}, this.#lanes, this.#cursor));
  }

  #drawZoomer() {
    const words = (span) =>
      span < 60 * MINUTE
        ? t("{count} min", { count: span / MINUTE })
        : t("{count} h", { count: span / MINUTE / 60 });
    const onchange = ({ target }) => this.#zoom(Number(target.value));
    const options = SPANS.map((value) => h("option", { value, selected: value === this.#span }, words(value)));
    return h("label.span", {}, t("Timeline length"), h("select", { name: "span", onchange }, options));
  }

  #follow() {
    const { at, playing } = this.#playback;
    const outside = this.#from === null || at < this.#from || at > this.#from + this.#span;
    if (outside) this.#move(at - this.#span * (playing ? 0.1 : 0.5));
    const x = `${(100 * (at - this.#from)) / this.#span}%`;
    for (const end of ["x1", "x2"]) this.#cursor.setAttribute(end, x);
    this.#strip.ariaValueNow = Math.round(parseFloat(x));
    this.#strip.ariaValueText = fullTime(at);
  }

  #zoom(span) {
    if (!span || this.#from === null) return;
    this.#span = this.zoomer.control.value = span;
    this.#move(this.#playback.at - span / 2);
    this.#follow();
  }

  #zoomBy(steps) {
    this.#zoom(SPANS[SPANS.indexOf(this.#span) + steps]);
  }

  #move(from) {
    this.#from = Math.round(from);
    if (this.#survey) this.#survey.settled = false;
    this.#draw();
    this.#read();
  }

  async #load() {
    const [from, to] = [this.#from, this.#from + this.#span];
    const query = { stations: this.#stations, from: iso(from), to: iso(to) };
    const answer = await get("/replay/timeline", query).catch(() => null);
    this.#readAt = performance.now();
    this.marks = answer ? marksOf(answer) : [];
    const end = Date.parse(answer?.to);
    this.#survey = answer && { from, to: end, settled: end >= to || !answer.complete };
    if (!answer) this.#note.textContent = t("The marks could not be read.");
    else this.#note.textContent = answer.complete ? "" : t("Too many to mark them all: zoom in.");
    this.#draw();
    this.emit("marks");
  }

  #draw() {
    this.#lanes.replaceChildren(...drawLanes(this.#from, this.#span, this.marks, this.#survey));
  }

  #timeAt({ clientX }) {
    const { left, width } = this.#strip.getBoundingClientRect();
    return this.#from + this.#span * Math.min(Math.max((clientX - left) / width, 0), 1);
  }

  #press(event) {
    if (event.button !== 0 || this.#from === null) return;
    const marked = event.target.closest("[data-at]")?.dataset.at;
    this.#playback.play(false);
    this.#scrub(marked ? Number(marked) : this.#timeAt(event));
    if (marked) return;
    this.#dragging = true;
    this.#strip.setPointerCapture(event.pointerId);
  }

  #wheel(event) {
    event.preventDefault();
    if (event.timeStamp - this.#wheeledAt < WHEEL_MS) return;
    this.#wheeledAt = event.timeStamp;
    this.#zoomBy(Math.sign(event.deltaY));
  }

  #key(event) {
    const { at } = this.#playback;
    const step = (this.#span / KEY_STEPS) * (event.shiftKey ? 10 : 1);
    const toMark = (mark) => mark && this.#scrub(mark.at);
    const action = {
      ArrowLeft: () => this.#scrub(at - step),
      ArrowRight: () => this.#scrub(at + step),
      PageUp: () => toMark(this.marks.findLast((mark) => mark.at < at)),
      PageDown: () => toMark(this.marks.find((mark) => mark.at > at)),
      "+": () => this.#zoomBy(-1),
      "=": () => this.#zoomBy(-1),
      "-": () => this.#zoomBy(1),
    }[event.key];
    if (!action || at === null || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    action();
  }
}
