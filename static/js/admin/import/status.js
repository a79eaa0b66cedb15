// What both import pages have: a way to take files, and a bar that says how things stand.

import { byId } from "../../core/dom.js";

export function showStatus(text, { ready, busy = false, failed = false, cards }) {
  byId("status").textContent = text;
  byId("status").classList.toggle("error", failed);
  byId("busy").hidden = !busy;
  byId("again").hidden = !failed;
  byId("save").disabled = !ready;
  if (cards) byId("preview").replaceChildren(...cards);
}

export function onFiles(take) {
  byId("picker").addEventListener("change", (event) => {
    take([...event.target.files]);
    event.target.value = "";
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      event.preventDefault();
      document.body.toggleAttribute("data-dropping", type === "dragover");
      if (type === "drop") take([...event.dataTransfer.files]);
    });
  }
}
