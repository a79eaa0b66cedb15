// The journal page comes whole from the server. This tidies its URL and readies it for paper.

import { checkInterval } from "./interval.js";

const form = document.getElementById("filters");

checkInterval(form);
form.addEventListener("formdata", ({ formData }) => {
  for (const [name, value] of [...formData]) if (!value) formData.delete(name);
});

// Read once, so that paper names the filter that was applied and not one half typed.
document.getElementById("scope").textContent = [...form.querySelectorAll("label > *")]
  .filter((field) => field.value)
  .map((field) => {
    const shown = field.selectedOptions?.[0].text ?? field.value.replace(/(?<=\d)T(?=\d)/, " ");
    return ` · ${field.parentNode.firstChild.textContent.trim()}: ${shown}`;
  })
  .join("");
document.getElementById("print").addEventListener("click", () => print());
