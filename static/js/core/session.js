// A page belongs to the sign-in that it was drawn for.

import { config } from "./config.js";

const PATIENCE_MS = 3000;

let leaving = false;

/** Each refused request asks for it, and a second navigation would abort the first. */
export function toSignIn() {
  if (leaving) return;
  leaving = true;
  setTimeout(() => (leaving = false), PATIENCE_MS); // The user may choose to stay with unsaved work.
  location.assign(`/login?next=${encodeURIComponent(location.pathname + location.search)}`);
}

/** Whether the server answers, and still knows this browser as the same user with the same rights. */
export async function checkSession() {
  try {
    const response = await fetch("/api/v1/session", { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.status === 401) toSignIn();
    if (!response.ok) return false;
    const { username, roles, stations } = await response.json();
    const drawnFor = JSON.stringify([config.user, config.roles, config.covers]);
    if (JSON.stringify([username, roles, stations]) === drawnFor) return true;
    location.reload();
  } catch {
    // The server is away; the caller tries again.
  }
  return false;
}
