// The small plate beside an object: a sign for each lasting mark, then its note.

const SVG = "http://www.w3.org/2000/svg";
const SIGNS = { alarm: "!", obstacle: "✕", blocked: "⊘", restricted: "▽", automatic: "A" };
const HEIGHT = 22;
const CHARACTER_WIDTH = 12;
const plates = new WeakMap();

export function updateBadge(element) {
  const marks = (element.dataset.marks ?? "").split(" ");
  const signs = Object.keys(SIGNS).filter((name) => marks.includes(name));
  const words = [...signs.map((name) => SIGNS[name]), element.dataset.note ?? ""].join(" ").trim();
  if (words === (element.dataset.badge ?? "")) return;
  if (words) element.dataset.badge = words;
  else delete element.dataset.badge;

  // A board's tile shows the attribute by its style; on a plan the plate goes in the top layer.
  plates.get(element)?.remove();
  if (!words || !element.dataset.badgeAt) return;
  const plate = draw(words, signs, element.dataset.badgeAt);
  element.parentNode.querySelector(":scope > .badges").append(plate);
  plates.set(element, plate);
}

function draw(words, signs, at) {
  const width = words.length * CHARACTER_WIDTH + 10;
  const plate = create("g", {
    class: "badge",
    transform: `translate(${at})`,
    "data-signs": signs.join(" "),
  });
  const caption = create("text", { y: 6 });
  caption.textContent = words;
  plate.append(create("rect", { x: -width / 2, y: -HEIGHT / 2, width, height: HEIGHT }), caption);
  return plate;
}

function create(name, attributes) {
  const element = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}
