// What waits for this person's word, on every view of the dispatcher's workstation: responsible
// commands and hand-overs. They head the dock, or stand in a column of their own.

import { config, hasRole } from "../core/config.js";
import { desk } from "../core/desk.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { announceChanges, handoverNotice } from "./handovers.js";
import { BEFORE_EXECUTIVE, Sequence, wayIsOpen } from "./sequence.js";

const TICK_MS = 250;
const OUTCOME_MS = 60_000;

const [sequences, handovers] = [h("div"), h("div")];
const notices = h("div.notices", { role: "region", "aria-label": t("Waiting for you") });
const cards = new Map();
let dismissed = null;
let listed = new Set();

function concernsMe({ preliminary, user, station, stages }) {
  if (!preliminary || stages[0].status === "refused") return false;
  const own = config.stations.some((each) => each.id === station && each.own);
  return user === config.user || (own && hasRole("supervisor"));
}

/** Oldest first, so that a new card moves no button. Only the newest stays to show its outcome. */
function wanted() {
  const records = desk.state.commands.filter(concernsMe);
  const lately = ({ stages }) => live.now() - Date.parse(stages.at(-1).at) < OUTCOME_MS;
  return records.filter(
    (record) =>
      BEFORE_EXECUTIVE.includes(record.status) ||
      (record.id !== dismissed && (wayIsOpen(record) || (record === records.at(-1) && lately(record)))),
  );
}

function card(id) {
  const record = desk.state.commands.find((each) => each.id === id);
  cards.set(id, new Sequence(record, () => (dismissed = id)));
  return cards.get(id).element;
}

function show() {
  const records = wanted();
  const ids = records.map(({ id }) => id);
  const offers = desk.state.handovers.filter(({ open }) => open);
  showList(sequences, ids, card);
  showList(handovers, offers, handoverNotice);
  for (const id of cards.keys()) if (!ids.includes(id)) cards.delete(id);

  const at = (...statuses) => records.find(({ status }) => statuses.includes(status));
  const going = (record) => BEFORE_EXECUTIVE.includes(record.status) || wayIsOpen(record);
  const mine = records.filter((record) => record.user === config.user && going(record));
  const keyed = mine.length
    ? (mine.find(({ status }) => ["preparing", "armed"].includes(status)) ?? mine[0])
    : (at("awaiting_approval") ?? at(...BEFORE_EXECUTIVE));
  for (const record of records) cards.get(record.id).show(record, record === keyed);

  const now = new Set([...ids, ...offers.map(({ id }) => id)]);
  notices.hidden = now.size === 0;
  if (now.size && !listed.size) notices.scrollIntoView({ block: "nearest" });
  listed = now;
}

notices.append(sequences, handovers);
const dock = document.getElementById("dock");
if (dock) dock.prepend(notices);
else document.querySelector("main").after(notices);
desk.watch(show);
setInterval(() => listed.size && show(), TICK_MS);
announceChanges();
