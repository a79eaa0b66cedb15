// A station's `objects` or `commands`. They change only with the project, so are read once.

import { get, path } from "../core/api.js";

const tables = new Map();

export function table(station, name) {
  const route = path`/stations/${station}/${name}`;
  if (!tables.has(route)) {
    const pending = get(route).then(({ items }) => items);
    pending.catch(() => tables.delete(route));
    tables.set(route, pending);
  }
  return tables.get(route);
}
