// The orders that wait for this user, in the desk's dock.

import { t } from "../core/i18n.js";
import { showWaitingOrders } from "../orders/accept.js";

export function addOrders(workplace) {
  showWaitingOrders(workplace.panel("orders", t("Orders to accept")));
}
