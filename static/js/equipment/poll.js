// Reads an API route about once a second. An answer that has grown old is taken off the screen.

import { get } from "../core/api.js";
import { live } from "../core/live.js";
import { oneAtATime } from "../core/rows.js";

const EVERY_MS = 1000;
const LASTS_MS = 3000;

/** `show` gets each answer, and null while nothing is known or wanted. Returns a way to ask at once. */
export function poll(route, show, query = () => ({}), wanted = () => true) {
  let lapse;
  function forget() {
    clearTimeout(lapse);
    show(null);
  }
  const refresh = oneAtATime(async () => {
    if (document.hidden || !live.online || !wanted()) return forget();
    const asked = performance.now();
    const answer = await get(route, query()).catch(() => null);
    // Its age counts from the question: the answer may have been held up on the way.
    const left = LASTS_MS - (performance.now() - asked);
    if (!answer || !live.online || left <= 0) return forget();
    clearTimeout(lapse);
    lapse = setTimeout(forget, left);
    show(answer);
  });
  live.on("online", refresh);
  live.on("offline", forget);
  document.addEventListener("visibilitychange", refresh);
  setInterval(refresh, EVERY_MS);
  queueMicrotask(refresh);
  return refresh;
}
