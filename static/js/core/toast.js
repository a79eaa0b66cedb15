import { Problem } from "./api.js";
import { h } from "./dom.js";

const SHOWN_MS = { plain: 4000, good: 4000, danger: 10_000 };
const MOST = 4;
const shelf = document.getElementById("toasts");

export function toast(text, tone = "plain") {
  const element = h(`p.toast.${tone}`, { onclick: () => element.remove() }, text);
  shelf.append(element);
  if (shelf.children.length > MOST) shelf.firstElementChild.remove();
  setTimeout(() => element.remove(), SHOWN_MS[tone]);
}

/** Awaits a request. A refusal is told to the user, and gives undefined. */
export async function reported(pending) {
  try {
    return await pending;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    toast(error.message, "danger");
    return undefined;
  }
}
