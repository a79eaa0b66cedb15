// The timeline's marks on either side of the moment, as a list.

import { h, showList } from "../core/dom.js";
import { statusChip } from "../core/statuses.js";
import { preciseTime } from "../core/time.js";
import { SIGNS } from "./lanes.js";

const EACH_WAY = 12;

export function showNearby(list, playback, timeline) {
  let shown = {};
  const draw = ({ kind, at, place, text, status, user }) => {
    const onclick = () => {
      playback.play(false);
      playback.seek(at);
    };
    const heading = [h("i", {}, SIGNS[kind]), " ", h("time", {}, preciseTime(at)), " ", h("span.muted", {}, place)];
    const words = [text, status && [" ", statusChip(status), " ", h("span.muted", {}, user)]];
    const button = h("button", { type: "button", onclick }, h("span", {}, heading), h("span", {}, words));
    return h("li", { "data-kind": kind }, button);
  };
  const show = () => {
    const { marks } = timeline;
    const latest = marks.findLastIndex(({ at }) => at <= playback.at);
    if (marks === shown.marks && latest === shown.latest) return;
    const first = Math.max(latest - EACH_WAY, 0);
    showList(list, marks.slice(first, latest + 1 + EACH_WAY), draw);
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    const current = list.children[latest - first];
    current?.setAttribute("aria-current", "time");
    if (marks[latest]?.at !== shown.at) current?.scrollIntoView({ block: "center" });
    shown = { marks, latest, at: marks[latest]?.at };
  };
  timeline.on("marks", show);
  playback.on("time", show);
}
