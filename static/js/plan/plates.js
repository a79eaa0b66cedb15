// Train numbers on the drawings, from the socket or from the player.

import { svg } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { isBlank } from "./pace.js";
import { Room, middle } from "./room.js";
import { describeDelay, minutesLate } from "./train-card.js";

const TEXT = { plan: 19, overview: 25 };
const CHARACTER = 0.7; // Of the text's size, for the widest font in use.
const NEW_PLATES = 2; // To a frame, on a paced overview.

/** `open(train)` is called when a plate is pressed. */
export function showPlates(root, source, stations, open) {
  const layers = [...root.querySelectorAll("svg.plan")].map((drawing) => new Layer(drawing, open));
  if (layers.length === 0) return;
  let frame = null;
  const draw = () => {
    cancelAnimationFrame(frame);
    frame = null;
    const trains = trainsOn(source, stations);
    for (const layer of layers) if (!layer.show(trains)) drawSoon();
  };
  // Placing a plate measures the drawing, so moves wait for the next paint. A loss never waits.
  const drawSoon = () => (frame ??= requestAnimationFrame(draw));
  source.on("trains", drawSoon);
  root.addEventListener("shown", drawSoon);
  source.on("snapshot", ({ fresh }) => (fresh ? drawSoon() : draw()));
  source.on("offline", draw);
  draw();
}

// A train between two stations is drawn once, at the station of its head if that is shown.
function trainsOn(source, stations) {
  const trains = new Map();
  for (const at of stations) {
    for (const train of source.trains(at)) {
      const sure = train.sure && Boolean(source.station(at)?.fresh);
      if (at === train.station || !trains.has(train.id)) trains.set(train.id, { ...train, at, sure });
    }
  }
  return trains;
}

class Layer {
  #drawing;
  #open;
  #room;
  #group = svg("g.plates");
  #plates = new Map();
  #stations = new Map();

  constructor(drawing, open) {
    this.#drawing = drawing;
    this.#open = open;
    this.#room = new Room(drawing);
    drawing.append(this.#group);
  }

  // A plate keeps its element as it moves, and so the focus and any click under way.
  // Returns false if some new plates are left for the next frame.
  show(trains) {
    const placeable = (train) => train && this.#track(train) && !isBlank(this.#station(train.at).element);
    for (const [id, { element }] of this.#plates) {
      if (placeable(trains.get(id))) continue;
      element.remove();
      this.#plates.delete(id);
    }
    let allowed = this.#drawing.closest("[data-pace]") ? NEW_PLATES : Infinity;
    for (const [id, train] of trains) {
      const source = JSON.stringify(train);
      if (this.#plates.get(id)?.source === source || !placeable(train)) continue;
      if (!this.#plates.has(id) && allowed-- <= 0) continue;
      const plate = this.#plates.get(id) ?? this.#add(id);
      Object.assign(plate, { train, source, box: null });
      this.#draw(plate);
    }
    return allowed >= 0;
  }

  #station(id) {
    if (!this.#stations.has(id)) this.#stations.set(id, { element: this.#room.station(id), tracks: new Map() });
    return this.#stations.get(id);
  }

  #track({ at, sections }, object = sections[0]) {
    const { element, tracks } = this.#station(at);
    if (!tracks.has(object)) tracks.set(object, element?.querySelector(`[data-object="${CSS.escape(object)}"]`));
    return tracks.get(object);
  }

  #add(id) {
    const press = (event) => {
      event.preventDefault();
      event.stopPropagation();
      this.#open(plate.train);
    };
    const onkeydown = (event) => ["Enter", " "].includes(event.key) && press(event);
    const attributes = { role: "button", tabindex: 0, "data-train": id, onclick: press, onkeydown };
    const plate = { element: svg("g.train", attributes, svg("title"), svg("path"), svg("text")) };
    this.#group.append(plate.element);
    this.#plates.set(id, plate);
    return plate;
  }

  #draw(plate) {
    const { train, element } = plate;
    const size = TEXT[this.#drawing.matches(".overview") ? "overview" : "plan"];
    const late = minutesLate(train.delay);
    const note = train.offer ? ` ${train.offer}?` : late ? ` ${late > 0 ? "+" : "−"}${Math.abs(late)}` : "";
    const [half, height] = [(train.number.length + 0.75 * note.length + 0.6) * CHARACTER * size / 2, 1.35 * size];
    const spot = middle(this.#room.rail(this.#track(train)));
    const nose = 0.4 * size;
    const taken = [...this.#plates.values()].map(({ box }) => box).filter(Boolean);
    taken.push(this.#room.badge(this.#track(train)));
    plate.box = this.#room.near(spot, 2 * (half + nose) + 4, height + 4, taken);
    const { x, y } = middle(plate.box);
    const way = this.#heading(train, spot);
    const [left, right, top] = [-half - (way < 0) * nose, half + (way > 0) * nose, -height / 2];
    const words = [t("Train {number}", train), describeDelay(train.delay), !train.sure && t("Last seen here")];
    const [title, shape, text] = element.children;
    title.textContent = words.filter(Boolean).join(". ");
    shape.setAttribute("d", `M${-half} ${top}H${half}L${right} 0L${half} ${-top}H${-half}L${left} 0Z`);
    text.replaceChildren(train.number, svg("tspan", { "font-size": 0.75 * size }, note));
    text.setAttribute("font-size", size);
    text.setAttribute("y", 0.36 * size);
    element.setAttribute("transform", `translate(${x} ${y})`);
    element.toggleAttribute("data-unsure", !train.sure);
    Object.assign(element.dataset, { number: train.number, colour: train.colour, on: train.sections[0] });
  }

  // 1 to the right, -1 to the left. With nothing behind it here, a train on a line is coming in.
  #heading(train, { x }) {
    const rear = train.rear && this.#track(train, train.rear);
    if (rear) return Math.sign(x - middle(this.#room.rail(rear)).x);
    if (!train.sections[0].startsWith("line:") || train.at !== train.station) return 0;
    return Math.sign(middle(this.#room.extent(this.#station(train.at).element)).x - x);
  }
}
