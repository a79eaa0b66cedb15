// A dock's list of the most urgent alarms.

import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { showRows } from "../core/rows.js";
import { alarmCard, offerKey } from "./row.js";

const SHOWN = 3;

export function showUrgent(list, alarms) {
  const unshelved = alarms.filter((alarm) => !alarm.shelved_until);
  const more = unshelved.length - SHOWN;
  const items = [...unshelved.slice(0, SHOWN), ...(more > 0 ? [{ more }] : [])];
  const rest = () => h("li", {}, h("a", { href: "/alarms" }, t("More alarms: {more}", { more })));
  showRows(list, items, (item) => (item.more ? rest() : alarmCard(item)));
  offerKey(list);
}
