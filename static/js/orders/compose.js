// The form of a new order, or of one that corrects an earlier one.

import { act } from "../core/api.js";
import { config, stationName } from "../core/config.js";
import { ask, field } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { clockTime } from "../core/time.js";
import { BLANKS, OPERATOR, TEMPLATES, blanksOf, fill } from "./templates.js";

const option = (value, words) => h("option", { value }, words);

export function composeOrder(earlier) {
  const template = h(
    "select",
    { name: "template" },
    option("", t("Free text")),
    Object.entries(TEMPLATES).map(([key, { title }]) => option(key, title)),
  );
  const station = h(
    "select",
    { name: "station" },
    option("", t("All stations")),
    config.stations.filter(({ own }) => own).map(({ id, name }) => option(id, name)),
  );
  const required = { required: true, autocomplete: "off" };
  const addressee = h("input", { name: "addressee", list: "people", maxlength: 200, ...required });
  const text = h("textarea", { name: "text", rows: 4, maxlength: 2000, ...required });
  const blanks = h("div.pairs");
  const typed = { time: live.online ? clockTime(live.now()).slice(0, 5) : "" };
  let suggested = "";
  station.value = earlier?.station ?? "";
  addressee.value = earlier?.addressee ?? "";
  text.value = earlier?.text ?? "";

  function blank(name) {
    const { label, ...attributes } = BLANKS[name];
    const oninput = ({ target }) => {
      typed[name] = target.value.trim();
      write();
    };
    const own = { "data-blank": name, value: typed[name], maxlength: 300, pattern: ".*\\S.*" };
    return field(label, h("input", { ...attributes, ...own, ...required, oninput }));
  }

  function write() {
    const chosen = TEMPLATES[template.value];
    if (chosen) text.value = fill(chosen.text, { ...typed, station: stationName(station.value) });
  }

  // Going back to free text keeps the wording, which can then be changed by hand.
  template.addEventListener("change", () => {
    const chosen = TEMPLATES[template.value];
    const names = blanksOf(chosen?.text ?? "");
    blanks.replaceChildren(...names.filter((name) => name in BLANKS).map(blank));
    // An order for "the operator" reaches one only through its station.
    station.required = names.includes("station") || chosen?.to === OPERATOR;
    text.readOnly = Boolean(chosen);
    if (chosen && ["", suggested].includes(addressee.value)) addressee.value = suggested = chosen.to;
    write();
  });
  station.addEventListener("change", write);

  return ask({
    title: earlier ? t("Correct order No. {number}", earlier) : t("New order"),
    content: [
      field(t("Kind of order"), template),
      h("div.pairs", {}, field(t("Station"), station), field(t("Addressee"), addressee)),
      blanks,
      field(t("Text of the order"), text),
    ],
    confirm: t("Issue the order"),
    send: (values, request_id) =>
      act("POST", "/orders", { ...values, corrects: earlier?.number, request_id }),
  });
}
