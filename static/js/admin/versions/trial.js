// The trial's states are asked for, and never come by the live socket, so the two cannot mix.

import { Problem, act, get, withQuery } from "../../core/api.js";
import { config } from "../../core/config.js";
import { tell } from "../../core/dialog.js";
import { byId, h, showList } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { statusChip } from "../../core/statuses.js";
import { clockTime } from "../../core/time.js";
import { reported } from "../../core/toast.js";
import { Drawings } from "../../plan/drawings.js";

const ASK_EVERY_MS = 400;
const SILENCE_MS = 2700;
const KINDS = { route: t("Route"), cancellation: t("Cancelling a route"), command: t("Command") };
const NEXT_STEP = {
  approved: ["prepare", t("Send the preliminary")],
  armed: ["execute", t("Send the executive command")],
};

const station = config.station || null;
const placeName = (id) => [...byId("place").options].find((option) => option.value === id).text;
const open = (id) => location.assign(withQuery("/admin/trial", { station: id }));
const perform = (action, subject, at = station) =>
  reported(act("POST", "/draft/trial/actions", { station: at, action, subject }));

document.querySelector("[data-start]").addEventListener("click", async ({ currentTarget: button }) => {
  button.disabled = true;
  if (await reported(act("POST", "/draft/trial", { station }))) location.reload();
  else button.disabled = false;
});

if (config.trial) {
  wireLevers();
  watch(new Drawings(byId("drawings")));
}

function wireLevers() {
  byId("place").disabled = false;
  byId("place").addEventListener("change", ({ target }) => open(target.value));
  byId("stop").addEventListener("click", () => reported(act("DELETE", "/draft/trial")));
  byId("traffic").addEventListener("change", ({ target }) =>
    reported(act("PUT", "/draft/trial/traffic", { running: target.checked })),
  );
  for (const form of document.querySelectorAll(".levers form")) {
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const subject = form.elements.subject.value;
      if (form.id !== "train") perform(event.submitter.value, subject);
      else reported(act("POST", "/draft/trial/trains", { station, boundary: subject }));
    });
  }
  byId("drawings").addEventListener("click", ({ target }) => {
    const object = target.closest("[data-object]")?.dataset.object;
    const place = target.closest("[data-station]")?.dataset.station;
    if (station && object) offer(object);
    else if (!station && place) open(place);
  });
}

/** The routes and commands of one object, taken from the levers' own lists. */
function offer(object) {
  const buttons = [...document.querySelectorAll(`option[data-for="${CSS.escape(object)}"]`)].map((option) => {
    const onclick = () => {
      dialog.close();
      option.selected = true;
      perform(option.form.querySelector("button").value, option.value);
    };
    return h("button", { onclick, "data-acts": true }, option.text);
  });
  const name = object.slice(object.indexOf(":") + 1);
  const dialog = buttons.length ? tell(t("Trial: {name}", { name }), h("div.shortcuts", {}, buttons)) : null;
}

async function watch(drawings) {
  let watchdog;
  const goSilent = () => {
    drawings.forget();
    byId("silent").hidden = false;
  };
  for (;;) {
    const asked = performance.now();
    try {
      const state = await get("/draft/trial", { station });
      if (state.id !== config.trial) return location.reload();
      const left = SILENCE_MS - (performance.now() - asked);
      if (left > 0) {
        clearTimeout(watchdog);
        watchdog = setTimeout(goSilent, left);
        show(state, drawings);
      }
    } catch (problem) {
      if (!(problem instanceof Problem)) throw problem;
      goSilent();
      if (["no_trial", "unknown_station"].includes(problem.reason)) return location.reload();
    }
    await new Promise((resolve) => setTimeout(resolve, ASK_EVERY_MS));
  }
}

function show({ stations, records, traffic }, drawings) {
  byId("silent").hidden = true;
  byId("traffic").checked = traffic;
  for (const [id, { objects }] of Object.entries(stations)) drawings.apply(id, objects);
  showList(byId("records"), records, recordRow);
}

function recordRow({ id, station: at, kind, name, status, cause, at: time }) {
  const [step, words] = NEXT_STEP[status] ?? [];
  const button = (action, text) =>
    h("button.small", { "data-acts": true, onclick: () => perform(action, id, at) }, text);
  return h(
    "li",
    {},
    h("span.line", {}, h("code", {}, name), statusChip(status)),
    h("span.muted", {}, `${clockTime(time)} · ${placeName(at)} · ${KINDS[kind]}`),
    cause && h("span.cause", {}, cause.text),
    step && h("span.buttons", {}, button(step, words), button("cancel", t("Cancel"))),
  );
}
