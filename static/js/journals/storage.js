// The storage page: its form for hourly protocols.

import { config } from "../core/config.js";
import { t } from "../core/i18n.js";
import { HOUR_MS } from "../core/time.js";
import { checkInterval } from "./interval.js";

const { hours, now } = config.protocols;

checkInterval(document.querySelector("#protocols form"), (from, to) => {
  const present = Date.parse(`${now}Z`) + performance.now();
  const length = Math.min(to, present) - from;
  const fits = length > 0 && length <= hours * HOUR_MS;
  return fits ? "" : t("Choose from 1 to {hours} hours that have begun.", { hours });
});
