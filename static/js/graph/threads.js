// A train's thread as points on the axes, and what lies under the pointer.

import { rowsBetween, rowsOf } from "./axis.js";

const REACH = 7;

/**
 * `kind` is planned, executed or forecast. `source.stops` are `[station, arrival, departure, track]`,
 * with null for a time that there is not. A point is `{time, slot, row, stop, side, joined}`:
 * `joined` to the one before, unless the thread has gone over to another band.
 */
export function makeThread(kind, source) {
  const points = [];
  const { stops } = source;
  let coming = null;
  stops.forEach(([station, arrival, departure, track], stop) => {
    const onward = rowsBetween(station, stops[stop + 1]?.[0]);
    const first = coming ?? onward?.[0] ?? rowsOf(station)[0];
    if (!first) return;
    const stand = (row, joined) => {
      const slot = row.tracks.get(track) ?? row.slot;
      const add = (time, side, linked) => points.push({ time, slot, row, stop, side, joined: linked });
      if (arrival === departure) return add(arrival, "pass", joined);
      if (arrival !== null) add(arrival, "arrival", joined);
      if (departure !== null) add(departure, "departure", joined || arrival !== null);
    };
    stand(first, coming !== null);
    if (onward && onward[0] !== first) stand(onward[0], false);
    coming = onward?.[1] ?? null;
  });
  const times = points.map((point) => point.time);
  const [start, end] = [Math.min(...times), Math.max(...times)];
  return { ...source, kind, key: `${kind}:${source.id}`, points, start, end };
}

/** A train that stands at a station is drawn on to `now`, if that is known. */
export function pointsOf(thread, now) {
  const last = thread.points.at(-1);
  if (!thread.standing || !last || !(now > last.time)) return thread.points;
  return [...thread.points, { ...last, time: now, side: null, joined: true }];
}

export const inView = (thread, { start, end, now }) =>
  thread.start <= end && (thread.standing && now ? now : thread.end) >= start;

/** The nearest thread within reach: `{thread, point, onPoint}`. One that is `favoured` wins. */
export function threadAt(threads, frame, x, y, favoured) {
  let best = null;
  for (const thread of threads) {
    if (!inView(thread, frame)) continue;
    const points = pointsOf(thread, frame.now);
    const bonus = thread.key === favoured ? REACH / 2 : thread.kind === "executed" ? 1 : 0;
    points.forEach((point, index) => {
      const before = point.joined ? points[index - 1] : point;
      const [ax, ay] = [frame.x(before.time), frame.y(before.slot)];
      const [dx, dy] = [frame.x(point.time) - ax, frame.y(point.slot) - ay];
      const along = ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1);
      const share = Math.min(Math.max(along, 0), 1);
      const away = Math.hypot(ax + share * dx - x, ay + share * dy - y);
      if (away > REACH || (best && away - bonus >= best.away)) return;
      const near = share < 0.5 || !point.side ? before : point;
      const onPoint = Math.hypot(frame.x(near.time) - x, frame.y(near.slot) - y) <= REACH;
      best = { thread, point: near, onPoint, away: away - bonus };
    });
  }
  return best;
}
