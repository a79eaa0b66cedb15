// Elements are built, never parsed from strings, so users' text stays text.

const SVG = "http://www.w3.org/2000/svg";

export const byId = (id) => document.getElementById(id);

/** `h("button.primary", {onclick, disabled: false}, "Send")`. Empty children are left out. */
export function h(selector, attributes, ...children) {
  return build((name) => document.createElement(name), selector, attributes, children);
}

export function svg(selector, attributes, ...children) {
  return build((name) => document.createElementNS(SVG, name), selector, attributes, children);
}

function build(create, selector, attributes, children) {
  const [name, ...classes] = selector.split(".");
  const element = create(name);
  for (const [key, value] of Object.entries(attributes ?? {})) {
    if (typeof value === "function") element.addEventListener(key.slice(2), value);
    else if (isGiven(value)) element.setAttribute(key, value === true ? "" : value);
  }
  if (classes.length) element.classList.add(...classes);
  element.append(...children.flat(Infinity).filter((child) => isGiven(child) && child !== ""));
  return element;
}

/** Text that is already so costs no layout, and a change makes no new node. */
export function showText(element, text) {
  if (element.textContent === text) return;
  if (element.childNodes.length === 1 && element.firstChild instanceof Text && text) element.firstChild.data = text;
  else element.textContent = text;
}

const isGiven = (value) => value !== undefined && value !== null && value !== false;
const drawnFrom = new WeakMap();

/**
 * Makes a container's children match `items`. An item that has not changed keeps its element,
 * and so the focus and any click under way.
 */
export function showList(container, items, draw) {
  const kept = new Map([...container.children].map((child) => [drawnFrom.get(child), child]));
  const wanted = items.map((item) => {
    const source = JSON.stringify(item);
    const element = kept.get(source) ?? draw(item);
    kept.delete(source);
    drawnFrom.set(element, source);
    return element;
  });
  const staying = new Set(wanted);
  for (const child of [...container.children]) if (!staying.has(child)) child.remove();
  wanted.forEach((element, index) => {
    const present = container.children[index] ?? null;
    if (present !== element) container.insertBefore(element, present);
  });
}
