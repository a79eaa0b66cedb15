// Lists that are worked through by keyboard, and the filters above them.

import { withQuery } from "./api.js";
import { showList } from "./dom.js";

/**
 * `showList` for rows with a `data-id`. When the row in focus is drawn anew or moved, the focus
 * stays with it: on the row and never on a button, where a second Enter would act.
 */
export function showRows(container, items, draw) {
  const focused = container.contains(document.activeElement) && document.activeElement;
  const id = focused && focused.closest("[data-id]")?.dataset.id;
  showList(container, items, draw);
  if (!focused || focused === document.activeElement) return;
  const row = [...container.children].find((child) => child.dataset.id === id);
  const target = row ?? container.firstElementChild;
  target?.setAttribute("tabindex", -1);
  target?.focus({ preventScroll: true });
}

/** Moves a list's key to the first of its elements that matches. */
export function giveKey(list, selector, key) {
  list.querySelector(`[data-key="${key}"]`)?.removeAttribute("data-key");
  list.querySelector(selector)?.setAttribute("data-key", key);
}

/** Keeps a form's fields in the page's address. Returns a function that gives their values. */
export function keepInAddress(form, onChange) {
  const values = () => Object.fromEntries(new FormData(form));
  for (const [name, value] of new URLSearchParams(location.search)) {
    const control = form.elements.namedItem(name);
    if (control) control.value = value;
  }
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("change", () => {
    history.replaceState(null, "", withQuery(location.pathname, values()));
    onChange();
  });
  return values;
}

/** `work` runs once at a time. Of the calls made meanwhile, only the last follows it. */
export function oneAtATime(work) {
  let [busy, waiting] = [false, null];
  return async (...values) => {
    waiting = values;
    if (busy) return;
    busy = true;
    try {
      while (waiting) {
        const next = waiting;
        waiting = null;
        await work(...next);
      }
    } finally {
      busy = false;
    }
  };
}
