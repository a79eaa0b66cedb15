// An answer that changes with time as well as with the desk, and so is read again and again.

import { getLive } from "../core/api.js";
import { live } from "../core/live.js";

/** Tells the listener each answer, and null whenever there is no live one. */
export function polled(route, everyMs, listener) {
  let timer;
  let reading = false;
  let wanted = false;

  async function read() {
    wanted = reading;
    if (reading || !live.online) return;
    clearTimeout(timer);
    reading = true;
    const answer = await getLive(route).catch(() => null);
    reading = false;
    listener(live.online ? answer : null);
    timer = setTimeout(read, wanted ? everyMs / 10 : everyMs);
  }

  for (const type of ["online", "desk"]) live.on(type, read);
  live.on("offline", () => listener(null));
  live.on("desk", ({ lost }) => lost && listener(null));
  read();
}
