// The chosen thread, and the chosen point on it. Events: `change`.

import { Emitter } from "../core/emitter.js";
import { feed } from "./feed.js";
import { inView } from "./threads.js";
import { view } from "./view.js";

class Choice extends Emitter {
  #key = null;
  #place = null;
  /** A changed copy of the thread, while it is being dragged. */
  dragged = null;

  get thread() {
    return (this.#key && feed.threads.find((thread) => thread.key === this.#key)) ?? null;
  }

  get point() {
    const { stop, side } = this.#place ?? {};
    return this.thread?.points.find((point) => point.stop === stop && point.side === side) ?? null;
  }

  /** The chosen thread, then the same train's threads of the other kinds. */
  get threads() {
    const chosen = this.thread;
    if (!chosen) return [];
    const run = (thread) => (thread.kind === "planned" ? thread.id : thread.plan);
    const same = (other) => other.id === chosen.id || (run(chosen) && run(other) === run(chosen));
    return [chosen, ...feed.threads.filter((other) => other !== chosen && same(other))];
  }

  choose(thread, point = null) {
    [this.#key, this.#place] = [thread?.key ?? null, point];
    view.change({ train: thread?.number ?? "" });
    this.emit("change");
  }

  /** Chooses the train of this number that is nearest to the view, and says whether there is one. */
  find(number) {
    const time = view.from === null ? view.present : view.start + view.span / 2;
    const away = (thread) => Math.max(thread.start - time, time - thread.end, 0);
    const found = feed.threads.filter((thread) => thread.number === number && thread.kind !== "forecast" && thread.points.length);
    const [nearest] = found.sort((a, b) => away(a) - away(b));
    if (!nearest) return false;
    const run = nearest.kind === "planned" ? nearest.id : nearest.plan;
    const isItsRun = (other) => other.id === nearest.id || (run && other.plan === run);
    const thread = found.find((other) => other.kind === "executed" && isItsRun(other)) ?? nearest;
    this.choose(thread);
    if (!inView(thread, { start: view.start, end: view.start + view.span })) view.reveal(thread.start);
    return true;
  }
}

export const choice = new Choice();
