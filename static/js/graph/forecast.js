// The forecast's threads and conflicts. Events: `change`, with GET /forecast's answer or null.

import { Emitter } from "../core/emitter.js";
import { poll } from "../core/poll.js";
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
    const changedBy = ({ kinds }) => kinds.includes("decision");
    poll("/forecast", (answer) => this.#show(answer), { everyMs: REFRESH_MS, changedBy });
  }

  #show(answer) {
    const scene = [answer?.trains.map(threadOf) ?? [], answer?.conflicts.map(markOf) ?? []];
    if (this.#shown !== JSON.stringify(scene)) feed.showForecast(...scene);
    this.#shown = JSON.stringify(scene);
    this.emit("change", answer);
  }
}

export const forecast = new Forecast();
