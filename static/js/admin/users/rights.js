// The part of a form that chooses a user's roles and stations.

import { Problem } from "../../core/api.js";
import { config } from "../../core/config.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";

const names = new Map(Object.entries(config.stationNames));

/** One that has left the project keeps its id. */
export const stationTitle = (id) => names.get(id) ?? id;

const box = (name, value, checked) => h("input", { type: "checkbox", name, value, checked });
const ticked = (boxes) => boxes.filter((each) => each.checked).map((each) => each.value);

/** Gives the `content` for a dialog, and `chosen()`, which reads it. */
export function rightsFields({ roles = [], stations = null } = {}) {
  const roleBoxes = config.posts.map(({ role }) => box("role", role, roles.includes(role)));
  const roleLabels = config.posts.map(({ title, rights }, index) =>
    h("label", {}, roleBoxes[index], h("span", {}, title, h("span.muted", {}, ` — ${rights}`))),
  );
  const ids = [...new Set([...names.keys(), ...(stations ?? [])])];
  const stationBoxes = ids.map((id) => box("station", id, stations?.includes(id)));
  const stationLabels = stationBoxes.map((each) => h("label", {}, each, stationTitle(each.value)));
  const all = box("all", "all", stations === null);
  for (const each of stationBoxes) each.addEventListener("change", () => (all.checked = false));
  all.addEventListener("change", () => stationBoxes.forEach((each) => (each.checked = false)));

  const content = [
    h("fieldset.choices", {}, h("legend", {}, t("Roles")), roleLabels),
    h(
      "fieldset.choices.stations",
      {},
      h("legend", {}, t("Their stations")),
      h("label", {}, all, t("All, also those added later")),
      stationLabels,
    ),
  ];

  function chosen() {
    const rights = { roles: ticked(roleBoxes), stations: all.checked ? null : ticked(stationBoxes) };
    if (!rights.roles.length) throw new Problem({ detail: t("Choose at least one role.") });
    if (rights.stations?.length === 0) throw new Problem({ detail: t("Choose some stations, or all.") });
    return rights;
  }

  return { content, chosen };
}
