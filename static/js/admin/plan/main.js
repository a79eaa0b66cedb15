// The plan editor's page: choosing or creating the station, and opening its plan.

import { Problem, act, get, path, withQuery } from "../../core/api.js";
import { ask, field } from "../../core/dialog.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { reported } from "../../core/toast.js";
import { actButton, notice } from "./notice.js";
import { openWorkbench } from "./workbench.js";

const query = new URLSearchParams(location.search);
const goTo = (station) => location.assign(withQuery("/admin/plan", { station }));

async function createStation() {
  const id = h("input", {
    name: "id",
    required: true,
    maxlength: 32,
    pattern: "[A-Za-z0-9][A-Za-z0-9_\\-]*",
  });
  const created = await ask({
    title: t("A new station to draw"),
    content: [
      field(t("Name of the station"), h("input", { name: "name", required: true, maxlength: 100 })),
      field(t("Its id, in Latin letters and digits"), id),
    ],
    confirm: t("Create and draw"),
    async send(values) {
      const { items, seen } = await get("/draft/plans");
      if (items.some((each) => each.id.toLowerCase() === values.id.toLowerCase())) {
        throw new Problem({ detail: t("The draft already has a station with this id.") });
      }
      await act("POST", "/draft/plans", { ...values, seen });
      return values.id;
    },
  });
  if (created) goTo(created);
}

/** A plan that cannot be read cannot be drawn, so its text is offered instead. */
async function offerText(problem) {
  const route = `/draft/files/${problem.problems[0].file}`;
  const { text, seen } = await get(route);
  const area = h("textarea", { "aria-label": "plan.toml", spellcheck: "false" }, text);
  const save = async () =>
    (await reported(act("PUT", route, { text: area.value, seen }))) && location.reload();
  notice(problem.message, area, actButton(t("Save"), save));
}

async function open() {
  const { items } = await get("/draft/plans");
  if (!items.length)
    return notice(t("The draft has no stations yet. Create one, and draw its plan here."));
  const station = query.get("station") ?? items[0].id;
  const chooser = document.getElementById("station");
  chooser.append(...items.map(({ id, name }) => h("option", { value: id }, name)));
  chooser.value = station;
  chooser.hidden = false;
  chooser.addEventListener("change", () => {
    goTo(chooser.value);
    // The user may yet choose to stay with unsaved work.
    chooser.value = station;
  });
  openWorkbench(station, await get(path`/draft/plans/${station}`, { line: query.get("line") }));
}

document.getElementById("new-station").addEventListener("click", createStation);
open().catch((problem) => {
  if (!(problem instanceof Problem)) throw problem;
  if (problem.problems?.[0].file.endsWith("plan.toml")) reported(offerText(problem));
  else notice(problem.message, h("a", { href: "/admin/checks" }, t("Checks")));
});
