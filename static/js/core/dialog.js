// The confirming second action, and small forms.

import { Problem, newRequestId } from "./api.js";
import { h } from "./dom.js";
import { t } from "./i18n.js";
import { live } from "./live.js";

/** A labelled control for a dialog's `content`. */
export const field = (label, control) => h("label", {}, label, control);

/**
 * Shows `content`, and on confirmation calls `send(values, requestId)` with the form's values.
 * Resolves with what that returns, or with undefined if the user backs out.
 *
 * A refusal is shown in the dialog, which keeps what was typed. The request id changes only once
 * the server has refused: after a lost answer, a second press cannot act a second time.
 */
export function ask({ title, content = [], confirm = t("Confirm"), danger = false, send }) {
  if (document.querySelector("dialog[open]")) return Promise.resolve(undefined);
  const error = h("p.error", { role: "alert", hidden: true });
  const button = h(`button.${danger ? "danger" : "primary"}`, { "data-acts": true }, confirm);
  const back = h("button", { type: "button", onclick: () => dialog.close() }, t("Back"));
  const form = h("form.fields", {}, content, error, h("div.buttons", {}, back, button));
  const dialog = open(title, form);
  (form.querySelector("input, select, textarea") ?? button).focus();
  let requestId = newRequestId();

  return new Promise((resolve) => {
    dialog.addEventListener("close", () => button.disabled || resolve(undefined));
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (button.disabled) return;
      button.disabled = true;
      try {
        resolve(await send(Object.fromEntries(new FormData(form)), requestId));
        dialog.close();
      } catch (problem) {
        if (!(problem instanceof Problem)) throw problem;
        if (problem.reason !== "no_answer") requestId = newRequestId();
        error.textContent = problem.message;
        error.hidden = button.disabled = false;
        // The user closed it while the request was out, and must still learn of the refusal.
        if (!dialog.open) document.body.appendChild(dialog).showModal();
        back.focus();
      }
    });
  });
}

/** A dialog that only informs. */
export function tell(title, ...content) {
  const close = h("button", { onclick: () => dialog.close() }, t("Close"));
  const dialog = open(title, content, h("div.buttons", {}, close));
  return dialog;
}

function open(title, ...content) {
  const dialog = h("dialog", { "aria-label": title }, h("h2", {}, title), content);
  dialog.addEventListener("close", () => {
    dialog.remove();
    // After a click in the dialog, Chromium gives a field its focus back but not its caret.
    const returned = document.activeElement;
    returned.blur();
    returned.focus({ preventScroll: true });
  });
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

// A bare confirmation was decided on a picture that is now unknown. A form keeps what was typed.
live.on("offline", () => {
  document.querySelector("dialog[open]:has([data-acts]):not(:has(input, textarea))")?.close();
});
