// A form for any part of a file's content, drawn from its JSON Schema.

import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { control, smallButton } from "./controls.js";
import { blank, fitted, isCompound, resolve, variantOf } from "./schema.js";
import { remark } from "./session.js";
import { suggest } from "./suggestions.js";
import { isTable, swapped, valueAt, withValue } from "./values.js";

const idOf = (place, action = "") => JSON.stringify(place) + action;
const find = (host, name, place) =>
  host.querySelector(`[data-${name}="${CSS.escape(idOf(place))}"]`);

/**
 * `advise(place)` may give a `label` and a `hint`, `keys()` to suggest for a table of free keys,
 * the words to `add` to a list, `hidden`, `redraws`, and whatever `control` takes.
 */
export function schemaForm(session, root, start, advise = () => ({})) {
  const read = (place) => valueAt(session.content, place);
  const put = (place, value, field) =>
    session.change(withValue(session.content, place, value), field);
  const plain = (schema) => resolve(schema, root.$defs);
  const notes = (place) =>
    h("div.notes", { "data-notes": idOf(place), id: `notes${encodeURI(idOf(place))}` });
  const labelOf = (place) => advise(place).label ?? `${place.at(-1)}`;
  const remove = (place) =>
    smallButton(idOf(place, "-"), t("Take out"), () => put(place, undefined), "✕");

  /** A `needed` value stays when its field is emptied. */
  function editor(declared, place, needed = false) {
    const value = read(place);
    const schema = fitted(declared, value);
    if (schema.variants) return union(schema, place, needed);
    if (!isCompound(schema)) return single(schema, place, needed);
    const usual = Object.keys(schema.default ?? {}).length > 0;
    if (usual && value === undefined) {
      const change = smallButton(
        idOf(place, "="),
        t("Set it here"),
        () => put(place, blank(schema)),
      );
      return h("div.toolbar", {}, h("span.muted", {}, t("As by default")), change, notes(place));
    }
    const draw = schema.type === "array" ? list : schema.properties ? fields : pairs;
    const reset = smallButton(
      idOf(place, "="),
      t("Return to the default"),
      () => put(place, undefined),
    );
    const optional = usual || (schema.default === null && value !== undefined);
    return h("div.compound", {}, draw(schema, place), optional && reset, notes(place));
  }

  function single(schema, place, needed) {
    const hex = schema.maximum === 0xffff && `${place.at(-1)}`.endsWith("address");
    const advice = { hex, ...advise(place) };
    const typed = (value) =>
      put(place, value ?? (needed ? "" : undefined), advice.redraws ? undefined : idOf(place));
    const element = control(schema, read(place), typed, advice);
    const said = notes(place);
    const entry = typeof place.at(-1) === "number";
    element.ariaLabel = entry
      ? `${labelOf(place.slice(0, -1))} ${place.at(-1) + 1}`
      : labelOf(place);
    element.dataset.focus = idOf(place);
    element.setAttribute("aria-describedby", said.id);
    return h("div.single", {}, element, said);
  }

  function union({ variants, ...shared }, place, needed) {
    const chosen = variantOf(variants, read(place) ?? shared.default);
    const words = { string: t("as text"), object: t("as a table"), array: t("as a list") };
    const options = variants.map(({ title, type }, index) =>
      h("option", { selected: index === chosen }, title ?? words[type] ?? type)
    );
    const onchange = ({ target }) => put(place, blank(variants[target.selectedIndex]));
    const named = { "aria-label": t("How {name} is given", { name: labelOf(place) }) };
    const picker = h("select", { ...named, "data-focus": idOf(place, "?"), onchange }, options);
    const usual = variantOf(variants, shared.default) === chosen ? shared.default : undefined;
    return h(
      "div.entry",
      {},
      picker,
      editor({ ...variants[chosen], default: usual }, place, needed),
    );
  }

  /** A key that the schema lacks is shown too, with a way to take it out. */
  function fields({ properties, required = [] }, place) {
    const keys = [...new Set([...Object.keys(properties), ...Object.keys(read(place) ?? {})])];
    const rows = keys.map((key) => {
      const [own, known] = [[...place, key], Object.hasOwn(properties, key)];
      const schema = plain(known && properties[key]);
      const { hidden, hint = schema.description && t(schema.description) } = advise(own);
      if (hidden) return null;
      const title = h("div.title", {}, labelOf(own), required.includes(key) && " *");
      const edited = known
        ? editor(schema, own)
        : h("div.entry", {}, editor(schema, own), remove(own));
      return h("div.setting", {}, title, edited, hint && h("small.muted", {}, hint));
    });
    return h("div.setting-list", {}, rows);
  }

  function list(schema, place) {
    const items = read(place) ?? [];
    const itemAt = (index) => plain(schema.prefixItems?.[index] ?? schema.items);
    const raise = (index) => () => put(place, swapped(read(place), index, index - 1));
    const buttons = (index) => [
      index > 0 && smallButton(idOf([...place, index], "^"), t("Move up"), raise(index), "↑"),
      remove([...place, index]),
    ];
    const entry = (_, index) =>
      h("div.entry", {}, editor(itemAt(index), [...place, index], true), buttons(index));
    const append = () => {
      put([...place, items.length], blank(itemAt(items.length)));
      reveal(document, [...place, items.length]);
    };
    const room = items.length < (schema.maxItems ?? Infinity);
    const columns = Object.entries(itemAt(0).properties ?? {}).map((
      [key, each],
    ) => [key, plain(each)]);
    const isRow = (item) =>
      isTable(item) && Object.keys(item).every((key) => key in itemAt(0).properties);
    const flat = columns.length && !columns.some(([, each]) => isCompound(each) || each.variants);
    const tabular = flat && items.length && items.every(isRow);
    return [
      tabular ? table(columns, items, place, buttons) : h("div.entries", {}, items.map(entry)),
      room && smallButton(idOf(place, "+"), advise(place).add ?? t("Add an entry"), append),
    ];
  }

  function table(columns, items, place, buttons) {
    const heads = columns.map(([key]) => h("th", {}, labelOf([...place, 0, key])));
    const rows = items.map((_, index) => {
      const cells = columns.map(([key, schema]) =>
        h("td", {}, editor(schema, [...place, index, key]))
      );
      return h("tr", {}, cells, h("td", {}, buttons(index), notes([...place, index])));
    });
    return h("table", {}, h("thead", {}, h("tr", {}, heads, h("td"))), h("tbody", {}, rows));
  }

  function pairs(schema, place) {
    const inner = plain(schema.additionalProperties);
    const { keys } = advise(place);
    const rows = Object.keys(read(place) ?? {}).map((key) =>
      h(
        "div.entry",
        {},
        h("code", {}, key),
        editor(inner, [...place, key], true),
        remove([...place, key]),
      )
    );
    const label = t("A new key in {name}", { name: labelOf(place) });
    const input = h("input.key", {
      "aria-label": label,
      placeholder: t("New key"),
      autocomplete: "off",
    });
    function onsubmit(event) {
      event.preventDefault();
      const own = [...place, input.value.trim()];
      if (!own.at(-1)) return input.focus();
      if (read(own) === undefined) put(own, blank(inner));
      return reveal(document, own);
    }
    const add = h("button.small", {}, t("Add an entry"));
    return [rows, h("form.entry", { onsubmit }, keys ? suggest(input, keys) : input, add)];
  }

  return editor(plain(root), start);
}

/** The notes of the value at a place, or of the nearest one around it that is drawn. */
function notesNear(host, place) {
  for (let length = place?.length ?? 0; length > 0; length--) {
    const found = find(host, "notes", place.slice(0, length));
    if (found) return found;
  }
  return null;
}

/** Puts each problem beside its field, and gives back those that have none here. */
export function annotate(host, problems) {
  for (const notes of host.querySelectorAll(".notes:not(:empty)")) notes.replaceChildren();
  for (const field of host.querySelectorAll("[aria-invalid]")) field.ariaInvalid = null;
  return problems.filter((problem) => {
    const notes = notesNear(host, problem.place);
    // The field says where it is, so the message need not.
    notes?.append(remark({ ...problem, message: problem.message.replace(/^\w+[.[]\S+: /, "") }));
    if (problem.error && notes?.parentNode.matches(".single")) {
      notes.previousSibling.ariaInvalid = true;
    }
    return !notes;
  });
}

export function reveal(host, place) {
  const around = notesNear(host, place)?.closest("tr, .single, .compound");
  const field = find(host, "focus", place) ?? around?.querySelector("input, select");
  field?.focus();
  field?.scrollIntoView({ block: "nearest" });
}
