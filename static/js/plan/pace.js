// Spreads the browser's work on a large overview over several frames.
//
// State is never held back. Where more stations change wholesale than one frame can lay out and
// paint, the rest are blank until their turn, so that nothing old stays on the screen.

/** `sheet` has `data-pace`: about how many elements a frame can bear. Its stations start blank. */
export class Pace {
  #sheet;
  #budget;
  #stations = new Map();
  #waiting = new Set();
  #spent = 0;
  #frame = null;

  constructor(sheet) {
    this.#sheet = sheet;
    this.#budget = Number(sheet.dataset.pace);
    for (const element of sheet.querySelectorAll("[data-station]")) {
      this.#stations.set(element.dataset.station, { element, size: element.getElementsByTagName("*").length });
    }
    this.#stations.forEach((station) => this.#waiting.add(station));
    this.#soon();
  }

  /** Most of this station has just changed. */
  redrawn(id) {
    const station = this.#stations.get(id);
    if (!station || this.#waiting.has(station)) return;
    if (this.#spent < this.#budget) this.#spent += station.size;
    else {
      station.element.removeAttribute("data-shown");
      this.#waiting.add(station);
    }
    this.#soon();
  }

  #soon() {
    this.#frame ??= requestAnimationFrame(() => this.#turn());
  }

  #turn() {
    const blank = this.#waiting.size;
    for (const station of this.#waiting) {
      if (this.#spent >= this.#budget) break;
      this.#spent += station.size;
      this.#waiting.delete(station);
      station.element.setAttribute("data-shown", "");
    }
    this.#spent = 0;
    this.#frame = null;
    if (this.#waiting.size) this.#soon();
    if (this.#waiting.size < blank) this.#sheet.dispatchEvent(new Event("shown", { bubbles: true }));
  }
}

/** Whether a station's element is waiting its turn, and so cannot be measured. */
export const isBlank = (station) => station.matches("[data-pace] :not([data-shown])");
