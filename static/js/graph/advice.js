// Coming conflicts and advice on them, beside the graph.

import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { adviceList } from "../planning/advice.js";
import { forecast } from "./forecast.js";

export function addAdvice(panel) {
  const list = h("ul", { "data-empty": "—" });
  const show = adviceList(list);
  panel.append(h("h2", {}, t("Forecast and advice")), list);
  panel.hidden = false;
  forecast.on("change", (answer) => {
    list.dataset.empty = answer ? t("No conflict is forecast.") : "—";
    show(answer);
  });
}
