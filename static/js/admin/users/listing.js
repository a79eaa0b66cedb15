// What the tables of users, sessions and tokens share.

import { get } from "../../core/api.js";
import { ask, tell } from "../../core/dialog.js";
import { h, showList } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { live } from "../../core/live.js";
import { fullTime } from "../../core/time.js";
import { reported } from "../../core/toast.js";

const REREAD_MS = 5000;
const listings = [];

/** A table that follows the API's list of the same name, and is empty while that is unknown. */
export class Listing {
  #table;
  #read;
  #draw;
  #items = null;
  #wanted = () => true;
  #asked = 0;

  constructor(name, draw, query) {
    this.#table = document.getElementById(name);
    this.#read = () => get(`/${name}`, query);
    this.#draw = draw;
    listings.push(this);
    if (live.online) this.reread();
  }

  async reread() {
    const turn = ++this.#asked;
    const answer = live.online ? await reported(this.#read()) : undefined;
    if (turn !== this.#asked) return;
    this.#items = answer?.items ?? null;
    this.#show();
  }

  filter(wanted) {
    this.#wanted = wanted;
    this.#show();
  }

  #show() {
    const shown = this.#items?.filter(this.#wanted);
    showList(this.#table.tBodies[0], shown ?? [], this.#draw);
    this.#table.tFoot.hidden = shown?.length !== 0;
  }
}

const rereadAll = () => listings.forEach((listing) => listing.reread());
live.on("online", rereadAll);
live.on("offline", rereadAll);
setInterval(() => document.hidden || rereadAll(), REREAD_MS);

/** As `ask`, after which the tables are read anew. */
export async function change(question) {
  const answer = await ask(question);
  rereadAll();
  return answer;
}

export const row = (attributes, ...cells) => h("tr", attributes, cells.map((cell) => h("td", {}, cell)));

export const when = (time, otherwise) =>
  time ? h("time", { datetime: time }, fullTime(time)) : h("span.muted", {}, otherwise);

/** `subject` tells a screen reader one row's button from the next. */
export function action(label, subject, onclick) {
  const attributes = { type: "button", "data-acts": true, "aria-label": `${label}: ${subject}` };
  return h("button.small", { ...attributes, onclick }, label);
}

export function onPress(id, onclick) {
  const button = document.getElementById(id);
  button.addEventListener("click", onclick);
  button.disabled = false;
}

export function showOnce(title, secret, advice) {
  const warning = t("Copy it now: it will not be shown again.");
  const code = h("code.secret", {}, secret);
  tell(title, h("p", {}, h("b", {}, warning)), code, h("p", {}, advice));
  // The clipboard is closed to scripts where there is no TLS, but Ctrl+C works everywhere.
  getSelection().selectAllChildren(code);
}
