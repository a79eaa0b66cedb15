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
const dismissed = new Set();
let listed = new Set();
let countdown;

function concernsMe({ preliminary, user, station, stages }) {
  if (!preliminary || stages[0].status === "refused") return false;
  const own = config.stations.some((each) => each.id === station && each.own);
  return user === config.user || (own && hasRole("supervisor"));
}

const going = (record) => BEFORE_EXECUTIVE.includes(record.status) || wayIsOpen(record);

/**
 * Oldest first, so that a new card moves no button. The newest stays a while to show its outcome;
 * an older one stays while its going would move a card that is still in use.
 */
function wanted() {
  const records = desk.state.commands.filter(concernsMe);
  const endOf = ({ stages }) => Date.parse(stages.at(-1).at);
  const stays = (record) =>
    record === records.at(-1)
      ? live.now() - endOf(record) < OUTCOME_MS
      : cards.has(record.id) &&
        records.some((other) => going(other) && Date.parse(other.at) < endOf(record));
  return records.filter((record) => !dismissed.has(record.id) && (going(record) || stays(record)));
}

function card(id) {
  const record = desk.state.commands.find((each) => each.id === id);
  cards.set(id, new Sequence(record, () => dismissed.add(id)));
  return cards.get(id).element;
}

function show() {
  const records = wanted();
  const ids = records.map(({ id }) => id);
  const offers = desk.state.handovers.filter(({ open }) => open);
  showList(sequences, ids, card);
  showList(handovers, offers, handoverNotice);
  for (const id of cards.keys()) if (!ids.includes(id)) cards.delete(id);
  const remembered = (id) => desk.state.commands.some((each) => each.id === id);
  for (const id of dismissed) if (!remembered(id)) dismissed.delete(id);

  const at = (...statuses) => records.find(({ status }) => statuses.includes(status));
  const mine = records.filter((record) => record.user === config.user && going(record));
  const keyed = mine.length
    ? (mine.find(({ status }) => ["preparing", "armed"].includes(status)) ?? mine[0])
    : (at("awaiting_approval") ?? at(...BEFORE_EXECUTIVE));
  for (const record of records) cards.get(record.id).show(record, record === keyed);

  const now = new Set([...ids, ...offers.map(({ id }) => id)]);
  notices.hidden = now.size === 0;
  if (now.size && !listed.size) notices.parentElement.scrollTop = 0;
  listed = now;
  clearTimeout(countdown);
  if (now.size) countdown = setTimeout(show, TICK_MS);
}

notices.append(sequences, handovers);
const dock = document.getElementById("dock");
if (dock) dock.prepend(notices);
else document.querySelector("main").after(notices);
desk.watch(show);
announceChanges();
