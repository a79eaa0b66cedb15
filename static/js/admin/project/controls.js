// The controls for single values of a form.

import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { parsed } from "./schema.js";
import { suggest } from "./suggestions.js";
import { inHex } from "./values.js";

/**
 * `put(value)` is given undefined for a control left empty, so that the default holds.
 * The `advice` may give `choices`, `names()` to suggest, `expression`, `hex` and `fixed`.
 */
export function control(schema, value, put, advice) {
  const choices = advice.choices ?? schema.enum;
  if (choices) return select(choices, schema, value, put);
  if (schema.type !== "boolean") return textField(schema, value, put, advice);
  if (typeof schema.default !== "boolean") return select([true, false], schema, value, put);
  const onchange = ({ target }) => put(target.checked);
  return h("input", { type: "checkbox", checked: (value ?? schema.default) === true, onchange });
}

function select(choices, schema, value, put) {
  const all = [...new Set([undefined, ...choices, value])];
  const usual = schema.default ?? "";
  const none = usual === "" ? "—" : t("{value} (by default)", { value: usual });
  const options = all.map((each) => h("option", { selected: each === value }, `${each ?? none}`));
  return h("select", { onchange: ({ target }) => put(all[target.selectedIndex]) }, options);
}

function textField(schema, value, put, { names, expression, hex, fixed }) {
  const shown = (
    each,
  ) => (hex && Number.isInteger(each) && each >= 0 ? inHex(each) : `${each ?? ""}`);
  const numeric = schema.type === "integer" || schema.type === "number";
  const input = h(numeric ? "input.number" : "input", {
    value: shown(value),
    placeholder: shown(schema.default),
    readonly: fixed ?? false,
    autocomplete: "off",
    spellcheck: "false",
    oninput: () => put(input.value === "" ? undefined : parsed(input.value, schema)),
  });
  return names ? suggest(input, names, { expression }) : input;
}

/** `id` finds the button again once the page is drawn anew. */
export const smallButton = (id, label, onclick, sign) =>
  h(
    `button.small${sign ? ".quiet" : ""}`,
    {
      type: "button",
      "data-focus": id,
      "aria-label": sign && label,
      title: sign && label,
      onclick,
    },
    sign ?? label,
  );

/** Replaces a container's children, and leaves the focus and the scroll where they were. */
export function redraw(container, ...children) {
  const id = container.contains(document.activeElement) && document.activeElement.dataset.focus;
  const { scrollTop } = container;
  container.replaceChildren(...children);
  container.scrollTop = scrollTop;
  if (id) (container.querySelector(`[data-focus="${CSS.escape(id)}"]`) ?? container).focus();
}
