// The protocol monitor. The server listens to its links only while a page keeps asking.

import { Problem, get, withQuery } from "../core/api.js";
import { byId } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { offerCapture, showCapture } from "./capture.js";
import { showDetail } from "./detail.js";
import { packetRow } from "./row.js";

const MOST_ROWS = 300;
const POLL_MS = 500;
const LATE_MS = 2500;
const FLOWS = {
  live: ["chip good", t("● Listening")],
  paused: ["chip warning", t("Paused: the list is not live")],
  lost: ["chip danger", t("No answer from the server: the list is not live")],
};

const [form, list, pause] = ["filters", "packets", "pause"].map(byId);
const filters = () => Object.fromEntries(new FormData(form));

// Replaced whenever the filters change, so that an answer to the old ones can be told.
let view = { after: 0, missed: 0, run: null };
let paused = false;
let answering = false;

function showFlow() {
  const flow = paused ? "paused" : answering ? "live" : "lost";
  if (byId("traffic").dataset.flow === flow) return;
  byId("traffic").dataset.flow = flow;
  [byId("flow").className, byId("flow").textContent] = FLOWS[flow];
}

function setAnswering(value) {
  answering = value;
  if (!value) showCapture(null);
  showFlow();
}

function setPaused(value) {
  paused = value;
  pause.ariaPressed = String(value);
  showFlow();
}

function showRows(packets) {
  list.prepend(...packets.map((packet) => packetRow(packet, choose)));
  while (list.children.length > MOST_ROWS) list.lastElementChild.remove();
  byId("note").hidden = list.children.length > 0;
  const count = view.missed;
  byId("missed").textContent = count ? t("Passed by unseen: {count}. A capture keeps all.", { count }) : "";
}

function startAfresh() {
  view = { after: 0, missed: 0, run: null };
  list.replaceChildren();
  showRows([]);
}

/** The list stops, or the row would run away from under the reader. */
function choose(packet, row) {
  setPaused(true);
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  row.setAttribute("aria-current", "true");
  row.querySelector("button").focus();
  showDetail(packet);
}

async function fetchNews() {
  const [asked, held] = [view, paused];
  // While paused, only the state of the capture is wanted.
  const place = held ? { after: Number.MAX_SAFE_INTEGER } : { after: view.after, limit: MOST_ROWS };
  const answer = await get("/monitor/packets", { ...filters(), ...place });
  setAnswering(true);
  showCapture(answer.capture);
  if (asked !== view || held || paused) return;
  if (view.run && view.run !== answer.run) return startAfresh();
  view.missed += view.run ? answer.missed : 0;
  Object.assign(view, { after: answer.last, run: answer.run });
  showRows(answer.items);
}

async function poll() {
  const late = setTimeout(() => setAnswering(false), LATE_MS);
  try {
    if (live.online && !document.hidden) await fetchNews();
    else setAnswering(false);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    setAnswering(false);
  } finally {
    clearTimeout(late);
    setTimeout(poll, POLL_MS);
  }
}

for (const [name, value] of new URLSearchParams(location.search)) {
  const control = form.elements.namedItem(name);
  if (control?.type === "checkbox") control.checked = true;
  else if (control?.options && [...control.options].some((o) => o.value === value)) control.value = value;
}
form.addEventListener("change", () => {
  history.replaceState(null, "", withQuery(location.pathname, filters()));
  startAfresh();
  setPaused(false);
});
pause.addEventListener("click", () => setPaused(!paused));
list.addEventListener("keydown", (event) => {
  const step = { ArrowDown: "nextElementSibling", ArrowUp: "previousElementSibling" }[event.key];
  if (!step) return;
  event.preventDefault();
  event.target.closest("tr")[step]?.click();
});
live.on("offline", () => setAnswering(false));
offerCapture(() => filters().link || null);
setTimeout(poll, live.online ? 0 : POLL_MS);
