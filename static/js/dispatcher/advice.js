// Coming conflicts and advice on them, in the dock and the command bar.

import { config } from "../core/config.js";
import { t } from "../core/i18n.js";
import { poll } from "../core/poll.js";
import { adviceActions, adviceList } from "../planning/advice.js";

const EVERY_MS = 4000;

export function addAdvice(workplace) {
  let latest = null;
  const list = workplace.panel("advice", t("Forecast and advice"));
  const show = adviceList(list, (station) => config.follow.includes(station));
  poll("/forecast", (forecast) => show((latest = forecast)), { everyMs: EVERY_MS, changedBy: () => true });
  workplace.offer((station) => adviceActions(latest, station));
}
