// The questions asked before a station or a link is added or removed.

import { Problem } from "../../core/api.js";
import { ask, field } from "../../core/dialog.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";

function askNew(title, taken, more) {
  const id = h("input", {
    name: "id",
    required: true,
    pattern: "[A-Za-z0-9][A-Za-z0-9_\\-]{0,31}",
  });
  function send(values) {
    if (!taken.some((each) => `${each}`.toLowerCase() === values.id.toLowerCase())) return values;
    throw new Problem({ detail: t("The identifier {id} is already in use.", values) });
  }
  const content = [field(t("Identifier: Latin letters, digits, - and _"), id), more];
  return ask({ title, content, confirm: title, send });
}

export function askStation(taken) {
  const name = h("input", { name: "name", required: true, maxlength: 100 });
  return askNew(t("Add a station"), taken, field(t("Its name"), name));
}

export function askLink(taken, backends) {
  const backend = h("select", { name: "backend" }, backends.map((name) => h("option", {}, name)));
  return askNew(t("Add a link"), taken, field(t("Kind of link"), backend));
}

export function askRemoval(name) {
  const text = t(
    "On saving, {name} leaves the draft with its tables, plan, measurements and lines.",
    { name },
  );
  const title = t("Remove the station");
  return ask({ title, content: h("p", {}, text), confirm: title, danger: true, send: () => true });
}
