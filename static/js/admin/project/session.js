// One file being edited: its content, undo, checking as it changes, and saving.

import { act, get, Problem, withQuery } from "../../core/api.js";
import { ask } from "../../core/dialog.js";
import { byId, h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { live } from "../../core/live.js";
import { oneAtATime } from "../../core/rows.js";
import { toast } from "../../core/toast.js";

const MOST_UNDONE = 200;
const QUIET_MS = 300;

export const query = new URLSearchParams(location.search);

/** The file at `route`, as the page's address asks for it; undefined if it cannot be had. */
export async function openFile(route) {
  const line = /^\d{1,9}$/.test(query.get("line")) ? query.get("line") : "";
  try {
    return await get(route, { line, text: query.get("view") === "text" });
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    byId("editor").replaceChildren(h("p.error", { role: "alert" }, problem.message));
    return undefined;
  }
}

export const remark = ({ error, message }) =>
  h(`span.${error ? "wrong" : "doubtful"}`, {}, `${error ? "✕" : "△"} ${message}`);

/** Lists the problems that have no field or row to stand at. */
export function showGeneral(problems) {
  const items = problems.map((problem) => {
    const [, station, file = problem.file] = problem.file.split("/");
    const page = station ? "/admin/tables" : "/admin";
    const href = withQuery(page, {
      station,
      file: station && file,
      view: problem.place && "text",
      line: problem.line,
    });
    return h("li", {}, h("a", { href }, `${file}:${problem.line}`), " ", remark(problem));
  });
  byId("general").replaceChildren(...items);
}

export class Session {
  /** What the server last said of the content: its `problems`, and names to suggest. */
  preview = { problems: [] };
  /** The stations whose files go with the next save. */
  removed = [];
  onSaved = () => {};
  #route;
  #seen;
  #saved;
  #view;
  #typingIn;
  #timer;
  #past = [];
  #future = [];
  #saving = false;

  constructor(route, { content, seen }) {
    this.#route = route;
    this.#seen = seen;
    this.content = this.#saved = content;
  }

  /** The view has `draw()` for a new content, and `annotate()` for a new preview. */
  show(view) {
    this.#view = view;
    byId("undo").addEventListener("click", () => this.#step(this.#past, this.#future));
    byId("redo").addEventListener("click", () => this.#step(this.#future, this.#past));
    byId("save").addEventListener("click", () => this.save());
    byId("refused").querySelector("button").addEventListener("click", () => this.#overwrite());
    addEventListener("beforeunload", (event) => this.#unsaved && event.preventDefault());
    byId("editor").addEventListener("keydown", pressInField);
    live.on("online", () => this.#check());
    view.draw();
    if (live.online) this.#check();
  }

  /** Changes made in one `field`, one after another, are undone as one and draw nothing anew. */
  change(content, field) {
    if (field === undefined || field !== this.#typingIn) this.#past.push(this.content);
    if (this.#past.length > MOST_UNDONE) this.#past.shift();
    this.#future.length = 0;
    this.#become(content, field);
  }

  async save() {
    if (this.#saving) return;
    const { content } = this;
    const notice = byId("refused");
    this.#saving = true;
    this.#typingIn = undefined;
    try {
      this.#seen = (await act("PUT", this.#route, { ...this.#body, seen: this.#seen })).seen;
      this.#saved = content;
      // Undoing would now bring a station back without its files.
      if (this.removed.splice(0).length) this.#past.length = this.#future.length = 0;
      notice.hidden = true;
      toast(t("Saved to the draft. It takes effect when published."), "good");
      this.onSaved();
    } catch (problem) {
      if (!(problem instanceof Problem)) throw problem;
      const [words, ...waysOut] = notice.children;
      words.textContent = `${problem.message} ${t("Your changes are still on this page.")}`;
      for (const way of waysOut) way.hidden = problem.reason !== "edited_meanwhile";
      notice.hidden = false;
    } finally {
      this.#saving = false;
      this.#showButtons();
    }
  }

  get #body() {
    return { content: this.content, removed: this.removed.length ? this.removed : undefined };
  }

  get #unsaved() {
    return this.content !== this.#saved;
  }

  async #overwrite() {
    const draft = await ask({
      title: t("Save mine over it"),
      content: h("p", {}, t("What the other editor changed here will be lost.")),
      danger: true,
      send: () => get("/draft"),
    });
    if (!draft) return;
    this.#seen = draft.seen;
    await this.save();
  }

  #step(from, to) {
    to.push(this.content);
    this.#become(from.pop());
  }

  #become(content, field) {
    this.content = content;
    this.#typingIn = field;
    if (field === undefined) this.#view.draw();
    this.#showButtons();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(this.#check, QUIET_MS);
  }

  #showButtons() {
    byId("undo").disabled = !this.#past.length;
    byId("redo").disabled = !this.#future.length;
    byId("save").disabled = byId("unsaved").hidden = !this.#unsaved;
  }

  // An answer about an earlier content is dropped: its places may since have moved.
  #check = oneAtATime(async () => {
    const { content } = this;
    try {
      const preview = await act("POST", `${this.#route}/preview`, this.#body);
      if (content !== this.content) return;
      this.preview = preview;
      this.#view.annotate();
    } catch (problem) {
      if (!(problem instanceof Problem)) throw problem;
      const message = t("Not checked: {cause}", { cause: problem.message });
      byId("general").replaceChildren(h("li", {}, remark({ error: true, message })));
    }
  });
}

/** The shell leaves keys to a field that is typed in. Plain text keeps the browser's own undo. */
function pressInField(event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  const undoing = { KeyZ: event.shiftKey ? "redo" : "undo", KeyY: "redo" };
  const id = { KeyS: "save", ...(event.target.matches("textarea") ? {} : undoing) }[event.code];
  if (!id) return;
  event.preventDefault();
  event.stopPropagation();
  byId(id).click();
}
