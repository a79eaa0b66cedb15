// Train numbers on the drawings, from the socket or from the player.

import { svg } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { Room, middle } from "./room.js";
import { describeDelay, minutesLate } from "./train-card.js";

const TEXT = { plan: 19, overview: 25 };
const CHARACTER = 0.7; // Of the text's size, for the widest font in use.

/** `open(train)` is called when a plate is pressed. */
export function showPlates(root, source, stations, open) {
  const layers = [...root.querySelectorAll("svg.plan")].map((drawing) => new Layer(drawing, open));
  if (layers.length === 0) return;
  let frame = null;
  const draw = () => {
    cancelAnimationFrame(frame);
    frame = null;
    layers.forEach((layer) => layer.show(trainsOn(source, stations)));
  };
  // Placing a plate measures the drawing, so moves wait for the next paint. A loss never waits.
  const drawSoon = () => (frame ??= requestAnimationFrame(draw));
  source.on("trains", drawSoon);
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
  #tracks = new Map();

  constructor(drawing, open) {
    this.#drawing = drawing;
    this.#open = open;
    this.#room = new Room(drawing);
    drawing.append(this.#group);
  }

  // A plate keeps its element as it moves, and so the focus and any click under way.
  show(trains) {
    for (const [id, { element }] of this.#plates) {
      if (trains.has(id) && this.#track(trains.get(id))) continue;
      element.remove();
      this.#plates.delete(id);
    }
    for (const [id, train] of trains) {
      const source = JSON.stringify(train);
      if (this.#plates.get(id)?.source === source || !this.#track(train)) continue;
      const plate = this.#plates.get(id) ?? this.#add(id);
      Object.assign(plate, { train, source, box: null });
      this.#draw(plate);
    }
  }

  #track({ at, sections }, object = sections[0]) {
    const selector = `[data-station="${CSS.escape(at)}"] [data-object="${CSS.escape(object)}"]`;
    if (!this.#tracks.has(selector)) this.#tracks.set(selector, this.#drawing.querySelector(selector));
    return this.#tracks.get(selector);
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
    return Math.sign(middle(this.#room.box(this.#track(train).closest("[data-station]"))).x - x);
  }
}
