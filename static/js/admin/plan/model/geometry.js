// Spots are [x, y] in grid units, with y growing downward. A line is a list of spots.

const NEAR = 1e-6;

export const tidy = (value) => Math.round(value * 1000) / 1000;
export const shifted = ([x, y], [dx, dy]) => [tidy(x + dx), tidy(y + dy)];
export const distance = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]);
export const same = (a, b) => distance(a, b) < NEAR;
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
export const between = (a, b, share = 0.5) => a.map((v, i) => tidy(v + (b[i] - v) * share));
export const segments = (line) => line.slice(1).map((spot, i) => [line[i], spot]);
export const lengthOf = (line) => segments(line).reduce((sum, pair) => sum + distance(...pair), 0);

/** The direction in which a line leaves its first spot. */
export function heading([start, ...rest]) {
  const next = rest.find((spot) => !same(spot, start));
  return next ? start.map((v, i) => (next[i] - v) / distance(start, next)) : [1, 0];
}

/** The index of the segment that passes through `spot`, or -1. */
export function segmentAt(line, spot) {
  const detour = (a, b) => distance(a, spot) + distance(spot, b) - distance(a, b);
  return segments(line).findIndex((pair) => detour(...pair) < 1e-4);
}

/** The spot of a line nearest to `spot`, on a grid column where the line allows. */
export function nearestOn(line, spot) {
  const candidates = segments(line).map(([a, b]) => {
    const axis = a[0] === b[0] ? 1 : 0;
    const way = heading([a, b]);
    const foot = a[axis] + way[axis] * dot(way, [spot[0] - a[0], spot[1] - a[1]]);
    const share = (Math.round(foot) - a[axis]) / (b[axis] - a[axis] || 1);
    return between(a, b, Math.min(Math.max(share, 0), 1));
  });
  return least(candidates, (each) => distance(each, spot));
}

/** A diagonal from `a`, `run` units along for each one across, and then a horizontal to `b`. */
export function elbow(a, b, run = 1) {
  const along = Math.abs(b[1] - a[1]) * run;
  if (along >= Math.abs(b[0] - a[0])) return [a, b];
  return straightened([a, [tidy(a[0] + Math.sign(b[0] - a[0]) * along), b[1]], b]);
}

/** Without the spots at which the line does not bend. */
export function straightened(line) {
  const kept = [line[0]];
  for (let i = 1; i < line.length - 1; i++) {
    const [before, spot, after] = [kept.at(-1), line[i], line[i + 1]];
    if (same(before, spot) || same(spot, after)) continue;
    if (dot(heading([before, spot]), heading([spot, after])) < 1 - NEAR) kept.push(spot);
  }
  return [...kept, line.at(-1)];
}

export const sortedBy = (items, score) => items.toSorted((a, b) => score(a) - score(b));
export const least = (items, score) => sortedBy(items, score)[0];

export function boundsOf(spots) {
  const [xs, ys] = [0, 1].map((axis) => spots.map((spot) => spot[axis]));
  const [left, right] = [Math.min(...xs), Math.max(...xs)];
  return { left, right, top: Math.min(...ys), bottom: Math.max(...ys), middle: (left + right) / 2 };
}
