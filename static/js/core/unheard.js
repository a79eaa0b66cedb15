// Says when the desk, or a zone's part of it, cannot be read: an empty list is then not the truth.

import { partial } from "./api.js";
import { desk } from "./desk.js";
import { byId } from "./dom.js";
import { t } from "./i18n.js";
import { live } from "./live.js";

/** Longer than the slowest poll. A list that is no longer read is no longer shown either. */
const LASTS_MS = 20_000;
const lacking = new Map();

function words() {
  if (!live.online) return "";
  if (desk.state.failed) return t("The server that keeps the desk does not answer. Alarms, trains and control are unknown.");
  const recent = [...lacking.values()].filter(({ at }) => performance.now() - at < LASTS_MS);
  const zones = [...new Set(recent.flatMap((each) => each.zones))].map((zone) => zone || "—").join(", ");
  return zones && t("No answer from zones: {zones}. Their alarms, trains, links and control are not shown.", { zones });
}

function show() {
  const [notice, text] = [byId("unheard"), words()];
  if (notice.textContent !== text) notice.textContent = text;
  notice.hidden = !text;
  document.body.toggleAttribute("data-unheard", Boolean(text));
}

export function showUnheard() {
  partial.on("answer", ({ list, zones }) => {
    lacking.set(list, { zones, at: performance.now() });
    show();
  });
  live.on("heartbeat", show);
  desk.watch(show);
}
