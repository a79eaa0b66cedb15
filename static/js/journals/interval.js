// Stops a form whose `from` and `to` the server would refuse, and says why beside the field.

import { t } from "../core/i18n.js";

/** `objection` gets the two times in milliseconds, and may find more to say against them. */
export function checkInterval(form, objection = () => "") {
  const { from, to } = form.elements;
  const check = () => {
    const reversed = to.valueAsNumber < from.valueAsNumber;
    const text = reversed && t("The interval ends before it starts.");
    to.setCustomValidity(text || objection(from.valueAsNumber, to.valueAsNumber));
  };
  form.addEventListener("input", check);
}
