// What a timeline shows: the scale, and a lane each for commands, alarms and gaps.

import { stationName } from "../core/config.js";
import { svg } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { clockTime, fullTime, toLocalInput } from "../core/time.js";

const TICKS_MS = [5, 30, 120, 300, 900, 3600, 7200].map((seconds) => seconds * 1000);
const MOST_TICKS = 12;
const LAST_LABEL = 94; // Per cent of the way along.
const LANE = { command: 18, alarm: 36, gap: 54 };
const LANE_HEIGHT = 18;
const LEAST_WIDTH = 0.25; // Per cent: the shortest gap must still be seen.

/** Each kind has a shape of its own, so that colour is never the only cue. */
export const SIGNS = { command: "▼", alarm: "◆", gap: "▨" };

/** The server's timeline as one list. Stations that fell silent together share a gap. */
export function marksOf({ marks, gaps, to: end }) {
  const seconds = ({ from, to }) => [from, to].map((time) => Math.floor(Date.parse(time) / 1000)).join();
  const silences = [...Map.groupBy(gaps, seconds).values()].map((same) => ({
    kind: "gap",
    at: Date.parse(same[0].from),
    until: Date.parse(same[0].to),
    place: same.map(({ station }) => stationName(station)).join(", "),
    text: same[0].to === end ? t("No data from here on") : t("No data until {time}", { time: clockTime(same[0].to) }),
  }));
  const events = marks.map((mark) => ({ ...mark, at: Date.parse(mark.at), place: stationName(mark.station) }));
  return [...events, ...silences].sort((a, b) => a.at - b.at);
}

/** Outside `survey`, the stretch that has been read, the strip stays blank. */
export function drawLanes(from, span, marks, survey) {
  const percent = (time) => (100 * (time - from)) / span;
  const band = (start, end) => ({
    x: `${percent(start)}%`,
    width: `${Math.max(percent(end) - percent(start), LEAST_WIDTH)}%`,
  });
  const tick = (time) =>
    svg(
      "svg.tick",
      { x: `${percent(time)}%` },
      svg("line", { y2: "100%" }),
      // Half a time would be misread.
      percent(time) >= 0 && percent(time) < LAST_LABEL && svg("text", { x: 3, y: 12 }, clockTime(time).slice(0, span > 300_000 ? 5 : 8)),
    );
  const mark = ({ kind, at, until, place, text }) => {
    const title = svg("title", {}, [fullTime(at), place, text].filter(Boolean).join(" · "));
    const y = LANE[kind];
    if (kind === "gap") return svg("rect.gap", { ...band(at, until), y: y + 3, height: 12, "data-at": at }, title);
    const spot = { x: `${percent(at)}%`, y: y + LANE_HEIGHT - 4, "data-at": at };
    return svg(`text.mark.${kind}`, spot, SIGNS[kind], title);
  };
  const read = survey && svg("rect.read", { ...band(survey.from, survey.to), height: "100%" });
  return [read, ...ticks(from, span).map(tick), ...marks.map(mark)].filter(Boolean);
}

/** Round times of the project's zone. */
function ticks(from, span) {
  const step = TICKS_MS.find((each) => span / each <= MOST_TICKS);
  const offset = Date.parse(`${toLocalInput(from)}Z`) - Math.floor(from / 1000) * 1000;
  const first = Math.floor((from + offset) / step) * step - offset;
  return Array.from({ length: Math.ceil(span / step) + 1 }, (_, index) => first + index * step);
}
