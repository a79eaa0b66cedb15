// What a person does about an alarm.

import { act, path } from "../core/api.js";
import { stationName } from "../core/config.js";
import { ask, field } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { reported } from "../core/toast.js";

const SHELF_MINUTES = [15, 30, 60, 120, 240, 480, 720];

export const acknowledge = ({ id }) => reported(act("POST", path`/alarms/${id}/acknowledge`));

export const unshelve = ({ id }) => reported(act("POST", path`/alarms/${id}/unshelve`));

export function shelve({ id, station, link, text }) {
  const period = (minutes) =>
    minutes < 60 ? t("for {minutes} min", { minutes }) : t("for {hours} h", { hours: minutes / 60 });
  const options = SHELF_MINUTES.map((each) => h("option", { value: each * 60 }, period(each)));
  return ask({
    title: t("Shelve the alarm"),
    content: [
      h("p", {}, h("b", {}, stationName(station) || link), " ", text),
      field(t("Keep it silent"), h("select", { name: "seconds" }, options)),
      field(t("Reason"), h("input", { name: "reason", required: true, maxlength: 2000 })),
    ],
    confirm: t("Shelve"),
    send: ({ seconds, reason }) =>
      act("POST", path`/alarms/${id}/shelve`, { seconds: Number(seconds), reason }),
  });
}
