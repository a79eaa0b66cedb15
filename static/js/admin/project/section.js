// Changes to project.toml's values that touch more than one field.

import { isTable } from "./values.js";

const FIRST_ADDRESS = 0x0310;
const ADDRESS_STEP = 0x10;

/** A broken file may hold anything under these keys. */
export const listOf = (value) => (Array.isArray(value) ? value : []);
export const linksOf = (content) => (isTable(content.links) ? content.links : {});

/** It listens and sends on this machine only, until it is given the real addresses. */
export const newProject = (name) => ({
  format: 1,
  name,
  timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  links: { main: { backend: "trakt", listen: ["127.0.0.1:47501"], gateways: ["127.0.0.1:47511"] } },
});

export function withStation(content, id, name) {
  const stations = listOf(content.stations);
  let address = FIRST_ADDRESS;
  while (stations.some((station) => station.address === address)) address += ADDRESS_STEP;
  const link = stations.at(-1)?.link ?? Object.keys(linksOf(content))[0] ?? "";
  return { ...content, stations: [...stations, { id, name, link, address }] };
}

/** Its lines go with it, and no station keeps it as a hub. */
export function withoutStation(content, index) {
  const { id } = content.stations[index];
  const unhubbed = ({ hub, ...rest }) => rest;
  const stations = content.stations.toSpliced(index, 1).map((
    each,
  ) => (id && each.hub === id ? unhubbed(each) : each));
  const touches = ({ from, to }) => [from, to].some((end) => `${end}`.startsWith(`${id}:`));
  const lines = listOf(content.lines).filter((line) => !touches(line));
  return { ...content, stations, lines: lines.length ? lines : undefined };
}
