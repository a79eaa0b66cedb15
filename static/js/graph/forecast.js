// The forecast's threads and conflicts. Events: `change`, with GET /forecast's answer or null.

import { getLive } from "../core/api.js";
import { Emitter } from "../core/emitter.js";
import { live } from "../core/live.js";
import { oneAtATime } from "../core/rows.js";
import { feed } from "./feed.js";

const REFRESH_MS = 5000;
const seconds = (time) => time && Date.parse(time) / 1000;

/** A running train's forecast goes on from the end of its executed thread. */
function threadOf({ number, train, colour, calls }) {
  const stops = calls.map((call) => [call.station, seconds(call.arrival), seconds(call.departure), call.track]);
  const executed = feed.executed.find((thread) => thread.id === train);
  const [station, arrival, departure, track] = executed?.stops.at(-1) ?? [];
  if (executed && station !== stops[0][0]) stops.unshift([station, null, departure ?? arrival, track]);
  const start = stops[0][1] ?? stops[0][2];
  const runs = train ? [] : feed.planned.filter((thread) => thread.number === number);
  const [run] = runs.sort((a, b) => Math.abs(a.start - start) - Math.abs(b.start - start));
  return { id: train ?? number, plan: executed?.plan ?? run?.id, number, colour, stops };
}

const markOf = ({ start, station, towards }) => ({ at: seconds(start), stations: [station, towards || station] });

class Forecast extends Emitter {
  #shown = "";

  start() {
    for (const type of ["online", "offline"]) live.on(type, this.refresh);
    live.on("desk", ({ lost }) => lost !== undefined && this.refresh());
    setInterval(this.refresh, REFRESH_MS);
    this.refresh();
  }

  refresh = oneAtATime(async () => {
    const answer = live.online ? await getLive("/forecast").catch(() => null) : null;
    const scene = [answer?.trains.map(threadOf) ?? [], answer?.conflicts.map(markOf) ?? []];
    if (this.#shown !== JSON.stringify(scene)) feed.showForecast(...scene);
    this.#shown = JSON.stringify(scene);
    this.emit("change", answer);
  });
}

export const forecast = new Forecast();
