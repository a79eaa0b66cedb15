// Addresses of the timing diagram and the player.

export const MOST_TRACES = 32;

export const iso = (time) => new Date(Math.round(time)).toISOString();

/** `times` are in milliseconds: `from`, `to` and the cursors `a` and `b`, or `at` to look around. */
export function diagramAddress(station, names, times = {}) {
  const given = Object.entries(times).filter(([, time]) => Number.isFinite(time));
  const query = new URLSearchParams([
    ["station", station],
    ...names.slice(0, MOST_TRACES).map((name) => ["name", name]),
    ...given.map(([key, time]) => [key, iso(time)]),
  ]);
  return `/maintainer/diagram?${query}`;
}

export const playerAddress = (station, at) =>
  `/maintainer/player?${new URLSearchParams({ station, at: iso(at) })}`;
