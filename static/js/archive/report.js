// The incident report's interval. It stays around the moment until it is typed over.

import { withQuery } from "../core/api.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { fromLocalInput, toLocalInput } from "../core/time.js";
import { toast } from "../core/toast.js";

const AROUND_MS = 300_000;

export function offerReport(form, playback, stations) {
  const { from, to } = form.elements;
  const reset = form.querySelector("[type=reset]");
  let typed = false;
  const around = () => [playback.at - AROUND_MS, playback.at + AROUND_MS];
  const show = () => {
    if (!typed && !form.querySelector("input:focus")) [from.value, to.value] = around().map(toLocalInput);
    to.min = from.value;
    reset.hidden = !typed;
  };
  playback.on("time", show);
  form.addEventListener("input", () => {
    typed = true;
    show();
  });
  form.addEventListener("reset", (event) => {
    event.preventDefault();
    typed = false;
    show();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    // The fields alone could not tell the two passes of an hour that a clock change repeats.
    const interval = typed ? [from.value, to.value].map(fromLocalInput) : around();
    const [start, end, at] = [...interval, playback.at].map((time) => new Date(time).toISOString());
    const href = withQuery("/api/v1/replay/report", { stations, from: start, to: end, at });
    h("a", { href, download: true }).click();
    toast(t("The report is being made. The browser will save it when it is ready."));
  });
}
