// A TS or TU table. Only the rows in sight are in the page, so its length costs nothing.

import { config } from "../../core/config.js";
import { h, showList } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { toast } from "../../core/toast.js";
import { fromClipboard, pasted, rowAfter, toClipboard } from "./cells.js";
import { remark, showGeneral } from "./session.js";
import { withValue } from "./values.js";

const ROW_PX = 26;
const SPARE_ROWS = 6;
/** Rows are numbered as messages and spreadsheets number them: the header is the first. */
const FIRST_LINE = 2;
const NARROW = ["bit", "code", "block", "terminal", "key", "array", "inverted"];
const TITLES = new Map(Object.entries({
  bit: t("Input bit"),
  code: t("TU code"),
  name: t("Name in the table"),
  flashing: t("When flashing"),
  block: t("In block"),
  terminal: t("On terminal"),
  key: t("On key"),
  array: t("TS array"),
  inverted: t("Inverse"),
  preliminary: t("Its preliminary"),
  confirmed_by: t("Confirmed by TS"),
}));

export function gridView(session, host, { place: sought }) {
  const { columns } = session.content;
  const titles = columns.map((name) => TITLES.get(name) ?? name);
  const rows = () => session.content.rows;
  const setRows = (changed) => session.change({ columns, rows: changed });
  /** The indexes of the rows that pass the filter. A slot is a position in this list. */
  let shown = [];
  let [slot, anchor, column] = [0, 0, Math.max(columns.indexOf("name"), 0)];
  let [problems, filled, readings] = [new WeakMap(), new WeakMap(), new Map()];

  const search = h("input", {
    type: "search",
    "data-key": "Ctrl+F",
    "aria-label": t("Find in the table"),
    placeholder: t("Find in the table"),
    oninput: refilter,
  });
  const troubled = h("input", { type: "checkbox", onchange: refilter });
  const count = h("span.muted", { role: "status" });
  const body = h("div.rows", { role: "rowgroup", onkeydown, onpaste, oncopy });
  const heads = ["№", ...titles, t("Read as"), t("What is wrong")].map((title) =>
    h("div", { role: "columnheader", title }, title)
  );
  const grid = h(
    "div.cell-grid",
    { role: "grid", "aria-label": config.file, onscroll: paint },
    h("div.head", { role: "row" }, heads),
    body,
  );
  const detail = h("p.row-remarks");
  const widths = columns.map((name) => (NARROW.includes(name) ? "7em" : "10.5em"));
  grid.style.setProperty(
    "--columns",
    `3.6em ${widths.join(" ")} minmax(14em, 1fr) minmax(12em, 1fr)`,
  );
  grid.style.setProperty("--row", `${ROW_PX}px`);
  const toolbar = h(
    "div.toolbar",
    {},
    h("button", { "data-key": "Alt+Insert", onclick: addRow }, t("Add a row")),
    h("button", { "data-key": "Alt+Delete", onclick: deleteRows }, t("Delete the chosen rows")),
    search,
    h("label", {}, troubled, t("Only with problems")),
    count,
  );
  const help = t(
    "Paste cells from a spreadsheet with Ctrl+V. Shift with the arrows chooses several rows.",
  );
  host.append(toolbar, grid, detail, h("small.muted", {}, help));
  new ResizeObserver(paint).observe(grid);

  const chosen = () => shown.slice(Math.min(slot, anchor), Math.max(slot, anchor) + 1);
  const problemsOf = (row) => problems.get(row) ?? [];

  function readingOf(row) {
    const found = ["name", "flashing"].map((name) =>
      readings.get(row[columns.indexOf(name)]?.trim())
    );
    const words = (
      { object, title, preliminary },
    ) => [object, preliminary ? t("A preliminary command") : title];
    return [...new Set(found.filter(Boolean).flatMap(words))].filter(Boolean).join(" · ");
  }

  function drawRow([own, index]) {
    const inputs = titles.map((title, position) =>
      h("input", {
        role: "gridcell",
        "aria-label": `${title}, ${index + FIRST_LINE}`,
        autocomplete: "off",
        spellcheck: "false",
        onmousedown: (event) =>
          event.shiftKey && own !== slot && (event.preventDefault(), goTo(own, position, true)),
        onfocus() {
          if (own !== slot) slot = anchor = own;
          column = position;
          paint();
        },
        oninput: ({ target }) =>
          session.change(
            withValue(session.content, ["rows", index, position], target.value),
            `${index} ${position}`,
          ),
      })
    );
    const cells = [
      h("div.muted", { role: "rowheader" }, index + FIRST_LINE),
      inputs,
      h("div", { role: "gridcell" }),
      h("div", { role: "gridcell" }),
    ];
    const element = h(
      "div.row",
      { role: "row", "data-slot": own, "aria-rowindex": own + 2 },
      cells,
    );
    element.style.top = `${own * ROW_PX}px`;
    return element;
  }

  function fill(element) {
    const own = Number(element.dataset.slot);
    const row = rows()[shown[own]];
    element.ariaSelected = (own - slot) * (own - anchor) <= 0;
    if (filled.get(element) === row) return;
    filled.set(element, row);
    const [, ...inputs] = element.children;
    const [reading, said] = inputs.splice(-2);
    inputs.forEach((input, position) =>
      input.value !== row[position] && (input.value = row[position])
    );
    reading.textContent = reading.title = readingOf(row);
    said.replaceChildren(...problemsOf(row).map(remark));
  }

  /** The current row stays in the page when it is scrolled away, and so keeps the focus. */
  function paint() {
    const first = Math.max(Math.floor(grid.scrollTop / ROW_PX) - SPARE_ROWS, 0);
    const length = Math.ceil(grid.clientHeight / ROW_PX) + 2 * SPARE_ROWS;
    const slots = new Set([...Array.from({ length }, (_, offset) => first + offset), slot]);
    const present = [...slots].filter((own) => own < shown.length).sort((a, b) => a - b);
    showList(body, present.map((own) => [own, shown[own]]), drawRow);
    for (const element of body.children) fill(element);
    const said = problemsOf(rows()[shown[slot]]).map(remark);
    const reading = shown.length && readingOf(rows()[shown[slot]]);
    detail.replaceChildren(h("span", {}, reading || ""), ...said);
  }

  function goTo(target, position = column, extend = false) {
    slot = Math.max(Math.min(target, shown.length - 1), 0);
    if (!extend) anchor = slot;
    paint();
    const input = body.querySelector(`[data-slot="${slot}"]`)?.children[position + 1];
    input?.focus({ preventScroll: true });
    input?.select();
    input?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  function onkeydown(event) {
    const { selectionStart: start, selectionEnd: end, value } = event.target;
    const page = Math.floor(grid.clientHeight / ROW_PX) - 1;
    const far = event.ctrlKey && { Home: -Infinity, End: Infinity };
    const down =
      { ArrowDown: 1, Enter: 1, ArrowUp: -1, PageDown: page, PageUp: -page, ...far }[event.key];
    const across =
      { ArrowLeft: end === 0 && -1, ArrowRight: start === value.length && 1 }[event.key];
    if (down) goTo(slot + down, column, event.shiftKey);
    else if (across && columns[column + across] !== undefined) goTo(slot, column + across);
    else return;
    event.preventDefault();
  }

  function onpaste(event) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const changed = pasted(
      session.content,
      fromClipboard(text),
      shown.slice(Math.min(slot, anchor)),
      column,
    );
    if (changed) setRows(changed);
    else {toast(
        t("The pasted cells do not fit to the right of this one. Nothing was changed."),
        "danger",
      );}
  }

  function oncopy(event) {
    if (slot === anchor) return;
    event.preventDefault();
    event.clipboardData.setData("text/plain", toClipboard(chosen().map((index) => rows()[index])));
  }

  function addRow() {
    const index = shown[slot] ?? rows().length - 1;
    [search.value, troubled.checked] = ["", false];
    setRows(rows().toSpliced(index + 1, 0, rowAfter(session.content, index)));
    goTo(index + 1);
  }

  function deleteRows() {
    const [gone, first] = [new Set(chosen()), Math.min(slot, anchor)];
    if (gone.size) setRows(rows().filter((_, index) => !gone.has(index)));
    goTo(first);
  }

  function refilter() {
    slot = anchor = grid.scrollTop = 0;
    draw();
  }

  function showCount() {
    const errors = session.preview.problems.filter((problem) => problem.error).length;
    const counts = {
      shown: shown.length,
      all: rows().length,
      errors,
      warnings: session.preview.problems.length - errors,
    };
    count.textContent = t(
      "Rows: {shown} of {all}. Errors: {errors}, warnings: {warnings}.",
      counts,
    );
  }

  function draw() {
    const words = search.value.trim().toLowerCase();
    const fits = (row) =>
      !words || `${row.join("\t")}\t${readingOf(row)}`.toLowerCase().includes(words);
    const passes = (row) => fits(row) && (!troubled.checked || problems.has(row));
    shown = rows().flatMap((row, index) => (passes(row) ? [index] : []));
    [slot, anchor] = [slot, anchor].map((own) => Math.max(Math.min(own, shown.length - 1), 0));
    body.style.height = `${shown.length * ROW_PX}px`;
    grid.ariaRowCount = shown.length + 1;
    showCount();
    paint();
    const [, index] = sought.splice(0);
    if (index === undefined) return;
    grid.scrollTop = index * ROW_PX - grid.clientHeight / 2;
    goTo(index);
  }

  function annotate() {
    const { impulses, commands, problems: all } = session.preview;
    readings = new Map(
      (config.file === "ts.csv" ? impulses : commands).map((each) => [each.name, each]),
    );
    [problems, filled] = [new WeakMap(), new WeakMap()];
    for (const problem of all.filter(({ place }) => place?.length)) {
      const row = rows()[problem.place[1]];
      problems.set(row, [...problemsOf(row), problem]);
    }
    showGeneral(all.filter(({ place }) => !place?.length));
    showCount();
    paint();
  }

  return { draw, annotate };
}
