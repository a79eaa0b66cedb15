// The server's one capture to a pcap file.

import { act, withQuery } from "../core/api.js";
import { t } from "../core/i18n.js";
import { clockTime } from "../core/time.js";
import { reported } from "../core/toast.js";

const [state, start, stop, file] = ["state", "start", "stop", "file"].map((part) =>
  document.getElementById(`capture-${part}`),
);
const ENDINGS = {
  stopped: t("Capture stopped"),
  size: t("Capture ended: it is full"),
  time: t("Capture ended: its time is up"),
};

/** `capture` is null where there is none, or nothing is known of it. */
export function showCapture(capture) {
  const running = Boolean(capture && !capture.ended);
  const focused = [start, stop].includes(document.activeElement);
  [start.hidden, stop.hidden, file.hidden] = [running, !running, !capture];
  if (focused) (running ? stop : start).focus();
  state.textContent = capture ? describe(capture) : "";
}

function describe({ ended, seconds_left, user, link, at, packets }) {
  const stage = ENDINGS[ended] ?? t("● Capturing, {seconds} s left", { seconds: seconds_left });
  const count = t("datagrams: {count}", { count: packets });
  return [stage, user, link, clockTime(at), count].filter(Boolean).join(" · ");
}

export function offerCapture(chosenLink) {
  const ask = async (route, body) => {
    const capture = await reported(act("POST", route, body));
    if (capture) showCapture(capture);
  };
  start.addEventListener("click", () => ask("/monitor/capture", { link: chosenLink() }));
  // The link tells a web node whose capture is meant.
  const ofLink = (route) => withQuery(route, { link: chosenLink() });
  stop.addEventListener("click", () => ask(ofLink("/monitor/capture/stop")));
  file.addEventListener("click", () => (file.href = ofLink("/api/v1/monitor/capture")));
}
