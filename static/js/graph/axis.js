// The axis of stations. A slot is one horizontal line: a station in a band, or one of its tracks.

import { config } from "../core/config.js";

const LEAST_GAP = 16;
const TRACK_GAP = 15;
const BAND_GAP = 40;
const MARGIN = 24;

let slotCount = 0;
/** `{station, name, km, band, distance, slot, tracks: Map(name → slot)}`, top to bottom. */
export const rows = config.bands.flatMap((band, index) =>
  band.map((row) => ({
    ...row,
    band: index,
    slot: slotCount++,
    tracks: new Map(row.tracks.map((name) => [name, slotCount++])),
  })),
);

const byStation = new Map();
for (const row of rows) byStation.set(row.station, [...(byStation.get(row.station) ?? []), row]);

/** A junction has a row in each of its bands. */
export const rowsOf = (station) => byStation.get(station) ?? [];

/** The rows of two stations in a band that they share, if there is one. */
export function rowsBetween(one, other) {
  for (const from of rowsOf(one)) {
    for (const to of rowsOf(other)) if (from.band === to.band) return [from, to];
  }
  return null;
}

/**
 * `{ys, height, bottomOf}`: each slot's place, filling `room` where names need no more.
 * `opened` are the stations whose tracks show.
 */
export function layOut(room, opened, stretch = 1, leastGap = LEAST_GAP) {
  const depth = (row) => (opened.has(row.station) && row.tracks.size ? row.tracks.size + 1 : 0);
  const gaps = rows.filter((row) => row.distance > 0).map((row) => row.distance);
  const fixed = rows.reduce((sum, row) => sum + depth(row) * TRACK_GAP, 0);
  const free = room - fixed - 2 * MARGIN - BAND_GAP * Math.max(config.bands.length - 1, 0);
  // Gaps held at the least leave the others less, which may bring more down to it.
  let scale = 0;
  for (let wide = gaps; wide.length; ) {
    const left = free - (gaps.length - wide.length) * leastGap;
    scale = left / wide.reduce((sum, gap) => sum + gap, 0);
    const still = wide.filter((gap) => gap * scale >= leastGap);
    if (still.length === wide.length) break;
    wide = still;
  }
  const ys = new Float64Array(slotCount);
  let y = MARGIN;
  for (const row of rows) {
    if (row.distance > 0) y += Math.max(row.distance * scale, leastGap) * stretch;
    else if (row.slot) y += BAND_GAP;
    ys[row.slot] = y;
    for (const slot of row.tracks.values()) ys[slot] = y + (depth(row) && slot - row.slot) * TRACK_GAP;
    y += depth(row) * TRACK_GAP;
  }
  return { ys, height: y + MARGIN, bottomOf: (row) => ys[row.slot] + depth(row) * TRACK_GAP };
}
