// Reads an API route again and again. An answer that has grown old is taken off the screen.

import { get, getLive } from "./api.js";
import { live } from "./live.js";
import { oneAtATime } from "./rows.js";

/** How long an answer outlives the moment when the next is due. */
const GRACE_MS = 2000;
const DESK_GRACE_MS = 5000;

/**
 * `show` gets each answer, and null while nothing is known or wanted. Returns a way to ask at once.
 *
 * `changedBy(frame)` marks an answer that depends on the desk, and picks the `desk` frames that
 * outdate it. That one is read in a hidden tab too, since it may call for the dispatcher.
 */
export function poll(route, show, { everyMs = 1000, query = () => ({}), wanted = () => true, changedBy } = {}) {
  const [read, graceMs] = changedBy ? [getLive, DESK_GRACE_MS] : [get, GRACE_MS];
  let lapse;
  function forget() {
    clearTimeout(lapse);
    show(null);
  }
  const refresh = oneAtATime(async () => {
    if ((document.hidden && !changedBy) || !live.online || !wanted()) return forget();
    const asked = performance.now();
    const answer = await read(route, query()).catch(() => null);
    // Its age counts from the question: the answer may have been held up on the way.
    const left = everyMs + graceMs - (performance.now() - asked);
    clearTimeout(lapse);
    if (answer && live.online && left > 0) {
      lapse = setTimeout(forget, left);
      show(answer);
    } else forget();
    // A busy desk sends many frames a second.
    if (changedBy) await new Promise((resume) => setTimeout(resume, everyMs / 10));
  });
  live.on("online", refresh);
  live.on("offline", forget);
  if (changedBy) {
    live.on("desk", (frame) => {
      if (frame.lost) forget();
      else if (frame.lost === false || changedBy(frame)) refresh();
    });
  }
  document.addEventListener("visibilitychange", refresh);
  setInterval(refresh, everyMs);
  queueMicrotask(refresh);
  return refresh;
}
