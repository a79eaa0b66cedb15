// The ruled sheet, its two scales, and the bands laid over it.

import { t } from "../core/i18n.js";
import { dayOf } from "../core/time.js";
import { rows, rowsBetween, rowsOf } from "./axis.js";
import { HOUR, MINUTE, shortTime, ticks } from "./zone.js";

export const SCALE_HEIGHT = 34;
const RULES = {
  ten: { colour: "graph-rule", alpha: 0.3 },
  half: { colour: "graph-rule", alpha: 0.75, dash: [6, 4] },
  hour: { colour: "graph-rule", alpha: 0.8, width: 2 },
};
const BANDS = {
  block: { colour: "mark-blocked", ink: "mark-blocked", sign: "⊘" },
  restriction: { colour: "mark-restricted", ink: "warning", sign: "▽" },
  outage: { colour: "unknown", ink: "muted", sign: "?" },
};
const crisp = (place, width = 1) => Math.round(place) + (width % 2) / 2;
const lastOfBand = (row, index) => rows[index + 1]?.band !== row.band;

export function paintGrid(pen, frame) {
  const tops = rows.filter((row) => !row.distance).map((row) => frame.y(row.slot) - 8);
  const bottoms = rows.filter(lastOfBand).map((row) => frame.bottomOf(row) + 8);
  const all = ticks(frame.start, frame.end);
  for (const [kind, stroke] of Object.entries(RULES)) {
    if (kind === "ten" && frame.scale * 10 * MINUTE < 4) continue;
    const xs = all.filter((tick) => tick.kind === kind).map(({ time }) => crisp(frame.x(time), stroke.width));
    pen.lines(xs.flatMap((x) => tops.map((top, band) => [x, top, x, bottoms[band]])), stroke);
  }
  const across = (y) => [0, crisp(y), frame.width, crisp(y)];
  const opened = rows.filter((row) => frame.opened.has(row.station));
  const edges = [...rows.map((row) => frame.y(row.slot)), ...opened.map(frame.bottomOf)];
  pen.lines(edges.map(across), { colour: "graph-rule", alpha: 0.9 });
  const tracks = opened.flatMap((row) => [...row.tracks.values()].map(frame.y));
  pen.lines(tracks.map(across), RULES.ten);
}

export function paintTimes(pen, frame) {
  const hourWidth = frame.scale * HOUR;
  const all = ticks(frame.start, frame.end);
  for (const { time, kind, hour, note } of all) {
    const x = frame.x(time);
    if (note) pen.text(note, x - 6, 9, { align: "left", bold: true, size: 11 });
    if (x < 8 || x > frame.width - 8) continue;
    if (kind === "hour" && (hourWidth > 24 || hour % 2 === 0)) {
      pen.text(hourWidth > 90 ? shortTime(time) : String(hour), x, 25, { bold: true, size: 14 });
    } else if (kind !== "hour" && hourWidth > (kind === "half" ? 100 : 220)) {
      pen.text(shortTime(time).slice(3), x, 26, { colour: "muted", size: 11 });
    }
  }
  if (!all.some(({ time, note }) => note && frame.x(time) < 90)) {
    pen.text(dayOf(frame.start * 1000), 2, 9, { align: "left", colour: "muted", size: 11 });
  }
}

/** The top and bottom of each place where a band lies: a line, a track or a whole station. */
function placesOf(band, frame) {
  const line = band.far && rowsBetween(band.station, band.far)?.sort((a, b) => a.slot - b.slot);
  if (line) return [[frame.bottomOf(line[0]), frame.y(line[1].slot)]];
  return rowsOf(band.station).map((row) => {
    const track = frame.opened.has(row.station) && row.tracks.get(band.name);
    if (track) return [frame.y(track) - 6, frame.y(track) + 6];
    const [above, below] = band.kind === "block" ? [13, 0] : band.kind === "outage" ? [6, 6] : [0, 13];
    return [frame.y(row.slot) - above, frame.bottomOf(row) + below];
  });
}

export function bandWords({ kind, name, limit, note }) {
  if (kind === "outage") return t("no indications");
  const what = kind === "block" ? t("{name} closed", { name }) : t("{name}: {limit} km/h", { name, limit });
  return note ? `${what} · ${note}` : what;
}

/** Each band in view as `{band, left, top, right, bottom}`. One with no end runs off the sheet. */
export function bandBoxes(bands, frame) {
  return bands.flatMap((band) => {
    const end = band.end ?? (band.kind === "outage" ? (frame.now ?? band.start) : frame.end);
    if (band.start > frame.end || end < frame.start) return [];
    const left = Math.max(frame.x(band.start), -1);
    const right = Math.max(Math.min(frame.x(end), frame.width + 1), left + 2);
    return placesOf(band, frame).map(([top, bottom]) => ({ band, left, top, right, bottom }));
  });
}

export function paintBands(pen, frame, bands) {
  for (const { band, left, top, right, bottom } of bandBoxes(bands, frame)) {
    const { colour, ink, sign } = BANDS[band.kind];
    pen.box(left, top, right - left, bottom - top, { colour, alpha: band.kind === "outage" ? 0.35 : 0.15 });
    const outline = [left, top, right, top, right, bottom, left, bottom, left, top];
    if (band.kind !== "outage") pen.lines([outline], { colour, dash: band.kind === "block" ? [] : [4, 3] });
    const words = `${sign} ${bandWords(band)}`.slice(0, Math.floor((right - left - 4) / 7));
    const style = { colour: ink, size: 11, align: "left" };
    // A thread may stand in an outage, so its words go above.
    const y = band.kind === "outage" ? top - 6 : (top + bottom) / 2 + 1;
    if (right - left > 12) pen.text(words, left + 4, y, style);
  }
}
