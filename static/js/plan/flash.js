// The one clock for all flashing. Styles read `data-phase` on <html>, so nothing is animated
// between phases; and phases follow the wall clock, so every window flashes in step.

const PHASE_MS = 750;
let started = false;

function tick() {
  const now = Date.now();
  document.documentElement.dataset.phase = Math.floor(now / PHASE_MS) % 2 ? "off" : "on";
  setTimeout(tick, PHASE_MS - (now % PHASE_MS));
}

export function startFlashing() {
  if (!started) tick();
  started = true;
}
