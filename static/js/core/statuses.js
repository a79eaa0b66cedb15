// What each status of a journalled record is called, and how much it should stand out.

import { h } from "./dom.js";
import { t } from "./i18n.js";

const STATUSES = {
  awaiting_approval: [t("awaiting approval"), "warning"],
  approved: [t("approved"), "warning"],
  preparing: [t("preliminary sent"), "warning"],
  armed: [t("armed"), "warning"],
  queued: [t("in the queue"), "warning"],
  setting: [t("being set"), "busy"],
  cancelling: [t("being cancelled"), "busy"],
  sent: [t("sent"), "busy"],
  accepted: [t("accepted"), "busy"],
  done: [t("done"), "good"],
  failed: [t("failed"), "danger"],
  unknown: [t("outcome unknown"), "danger"],
  refused: [t("refused"), "danger"],
  cancelled: [t("cancelled"), "plain"],
  expired: [t("expired"), "danger"],
};

export const statusWord = (status) => STATUSES[status]?.[0] ?? status;

export function statusChip(status) {
  const tone = STATUSES[status]?.[1] ?? "plain";
  return h(`span.chip.${tone}`, { "data-status": status }, statusWord(status));
}
