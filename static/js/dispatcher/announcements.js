// Trains that approach a station operator's own stations: shown for a while, and spoken.

import { config, hasRole, stationName } from "../core/config.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { clockTime } from "../core/time.js";
import { Voice } from "./voice.js";

const SHOWN_MS = 60_000;
const MUTED = "announcements-muted";

function wording({ station, train, signal, origin, track, passes }) {
  // 2П is "track 2".
  const number = track?.replace(/(?<=[\dIVX])П$/, "");
  const way = passes ? t("It runs through on track {track}.", { track: number }) : t("It is received on track {track}.", { track: number });
  return [
    `${stationName(station)}.`,
    train ? t("Train {number} is approaching.", { number: train }) : t("A train is approaching."),
    origin ? t("From the direction of {origin}.", { origin }) : t("Entry signal {signal}.", { signal }),
    track && way,
  ]
    .filter(Boolean)
    .join(" ");
}

function draw(news) {
  const time = h("time.muted", { datetime: news.at }, clockTime(news.at));
  return h("li", { "data-signal": news.signal, "data-passes": news.passes }, h("p", {}, time, " ", wording(news)));
}

function soundSwitch(voice) {
  const onchange = () => {
    localStorage.setItem(MUTED, box.checked ? "" : "yes");
    voice.hush();
  };
  const box = h("input", { type: "checkbox", name: "announce", onchange });
  const recall = () => (box.checked = !localStorage.getItem(MUTED));
  addEventListener("storage", recall);
  recall();
  return h("label.announce", {}, box, " ", t("Announce aloud"));
}

export function addAnnouncements(workplace) {
  const own = config.stations.filter(({ id, own }) => own && config.follow.includes(id)).map(({ id }) => id);
  if (!hasRole("station_operator") || own.length === 0) return;
  const list = workplace.panel("announcements", t("Approaching trains"), t("No train has been announced."));
  const voice = new Voice();
  list.after(soundSwitch(voice));
  let shown = [];
  const keep = (wanted, ...added) => {
    shown = [...added, ...shown.filter(wanted)];
    showList(list, shown, draw);
  };

  live.on("announcement", (news) => {
    if (!own.includes(news.station)) return;
    const subject = ({ station, signal }) => `${station} ${signal}`;
    keep((each) => subject(each) !== subject(news), news);
    setTimeout(() => keep((each) => each !== news), SHOWN_MS);
    if (!localStorage.getItem(MUTED)) voice.say(wording(news), subject(news));
  });
  live.on("snapshot", ({ station, fresh }) => fresh || keep((each) => each.station !== station));
  live.on("offline", () => {
    keep(() => false);
    voice.hush();
  });
}
