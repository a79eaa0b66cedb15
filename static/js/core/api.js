// Requests to /api/v1. One that acts is never queued, never repeated, and refused while offline.

import { config } from "./config.js";
import { Emitter } from "./emitter.js";
import { t } from "./i18n.js";
import { live } from "./live.js";
import { toSignIn } from "./session.js";

const PATIENCE_MS = 15_000;
const LIVE_PATIENCE_MS = 5000;

/** The server's problem details, or the same shape for a fault on the way. */
export class Problem extends Error {
  constructor({ detail, ...members }) {
    super(detail);
    Object.assign(this, members);
  }
}

/** A tag that escapes its values: path`/stations/${id}/state`. */
export const path = (parts, ...values) => String.raw(parts, ...values.map(encodeURIComponent));

/** Empty values are left out. */
export function withQuery(route, query = {}) {
  const given = Object.entries(query).filter(([, value]) => (value ?? "") !== "");
  return given.length ? `${route}?${new URLSearchParams(given)}` : route;
}

export const get = (route, query) => request("GET", withQuery(route, query));

const liveReads = new Set();
const abortLiveReads = () => liveReads.forEach((read) => read.abort());
live.on("offline", abortLiveReads);
live.on("desk", ({ lost }) => lost && abortLiveReads());

/** Emits `answer`, with the `zones` that it lacks, for each `list` that a web node has gathered. */
export const partial = new Emitter();

/** For what is shown as it is now: it fails once it is late, or the connection has been lost. */
export function getLive(route, query) {
  const read = new AbortController();
  const timer = setTimeout(() => read.abort(), LIVE_PATIENCE_MS);
  liveReads.add(read);
  return request("GET", withQuery(route, query), undefined, {}, read.signal).finally(() => {
    clearTimeout(timer);
    liveReads.delete(read);
  });
}

/** `body` is sent as JSON, or as it is if it is a file or a form. */
export async function act(method, route, body) {
  if (!live.online) {
    const detail = t("There is no connection to the server. Nothing was sent.");
    throw new Problem({ reason: "offline", detail });
  }
  const drawnFor = config.edits ? {} : { "X-Seen-Version": config.version };
  showWork(1);
  return request(method, route, body, { "X-Seen-At": live.seenAt, ...drawnFor }).finally(() => showWork(-1));
}

let underWay = 0;

function showWork(change) {
  underWay += change;
  document.getElementById("working").hidden = underWay === 0;
}

export async function signOut() {
  await request("DELETE", "/session");
  location.assign("/login");
}

/** A server that is sole may take only the ids that name its term: no other can have had them. */
let requestPrefix = "";
live.on("heartbeat", ({ term }) => (requestPrefix = term ? `term-${term}-` : ""));

/** crypto.randomUUID is missing where a control room's network has no TLS. */
export function newRequestId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return requestPrefix + Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function request(method, route, body, headers = {}, signal = AbortSignal.timeout(PATIENCE_MS)) {
  const asJson = body !== undefined && !(body instanceof Blob || body instanceof FormData);
  let response, answer;
  try {
    response = await fetch(`/api/v1${route}`, {
      method,
      headers: {
        ...headers,
        "X-CSRF-Token": config.csrf,
        ...(asJson && { "Content-Type": "application/json" }),
      },
      body: asJson ? JSON.stringify(body) : body,
      signal,
    });
    answer = response.status === 204 ? null : await response.json();
  } catch {
    const detail =
      method === "GET"
        ? t("The server did not answer.")
        : t("The server did not answer, so the outcome is unknown. Look before you repeat it.");
    throw new Problem({ reason: "no_answer", detail });
  }
  if (answer?.missing_zones) partial.emit("answer", { list: route.split("?")[0], zones: answer.missing_zones });
  if (response.ok) return answer;
  if (answer.reason === "not_signed_in") toSignIn();
  throw new Problem(answer);
}
