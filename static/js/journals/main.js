// The journal page comes whole from the server. This tidies its URL and readies it for paper.

import { checkInterval } from "./interval.js";

const form = document.getElementById("filters");

checkInterval(form);
form.addEventListener("formdata", ({ formData }) => {
  for (const [name, value] of [...formData]) if (!value) formData.delete(name);
});

// Paper names the filter that was applied, and not one half typed.
const applied = (field) => field.querySelector("[selected]")?.text ?? field.defaultValue;
document.getElementById("scope").textContent = [...form.querySelectorAll("label > *")]
  .filter(applied)
  .map((field) => {
    const shown = applied(field).replace(/(?<=-\d\d)T/, " ");
    return ` · ${field.parentNode.firstChild.textContent.trim()}: ${shown}`;
  })
  .join("");

const printButton = document.getElementById("print");
printButton.addEventListener("click", () => print());
printButton.disabled = false;
