// The figures come whole from the server. This checks the interval and readies them for paper.

import { config } from "../core/config.js";
import { t } from "../core/i18n.js";
import { DAY_MS } from "../core/time.js";
import { checkInterval } from "../journals/interval.js";

const days = config.longestDays;

checkInterval(document.getElementById("interval"), (from, to) =>
  to - from > days * DAY_MS ? t("Figures are worked out for {days} days at most.", { days }) : "",
);

const printButton = document.getElementById("print");
printButton.addEventListener("click", () => print());
printButton.disabled = false;
