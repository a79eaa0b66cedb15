// An interval of a station's archive as a file.

import { Problem, path, withQuery } from "../core/api.js";
import { ask, field } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { fromLocalInput, HOUR_MS, toLocalInput } from "../core/time.js";
import { iso } from "./links.js";

const YEARS = { min: "1971-01-02T00:00", max: "2199-12-30T00:00" };

/** Offers the hour up to `at`, and with `picked` impulses, only those. */
export function askToExport(station, at, picked) {
  const time = (name, value) =>
    h("input", { type: "datetime-local", name, step: 1, required: true, ...YEARS, value: toLocalInput(value) });
  const formats = ["csv", "xlsx"].map((value) => h("option", { value }, value.toUpperCase()));
  const only = h("input", { type: "checkbox", name: "only", checked: true });
  return ask({
    title: t("Export an interval"),
    confirm: t("Save the file"),
    content: [
      field(t("Start of the interval"), time("from", at - HOUR_MS)),
      field(t("End of the interval"), time("to", at + 1000)),
      field(t("File format"), h("select", { name: "format" }, formats)),
      picked.length > 0 && h("label", {}, only, t("Only the picked impulses")),
    ],
    send(values) {
      const [from, to] = [values.from, values.to].map(fromLocalInput);
      if (to < from) throw new Problem({ reason: "bad_range", detail: t("The interval ends before it starts.") });
      const query = { from: iso(from), to: iso(to), format: values.format };
      const names = (values.only ? picked : []).map((name) => path`&name=${name}`);
      const href = withQuery(path`/api/v1/stations/${station}/history`, query) + names.join("");
      h("a", { href, download: true }).click();
    },
  });
}
