// The panel of the selection. A field takes effect when it is left, as one step of the history.

import { field } from "../../core/dialog.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { remove, swapPorts, turnSignal } from "./model/edits.js";
import { toFile } from "./model/file.js";
import { all, detectorOf, drawnObjects, firstFree, isEnd, kindOf, nameOf } from "./model/plan.js";
import { objectsOf, pointsOf } from "./model/plan.js";
import { bind, couple, partnersOf, renameNode, uncouple } from "./model/renaming.js";
import { DETECTOR_KINDS, FIXTURE_KINDS, ITEM_TYPES, NODE_KINDS } from "./words.js";

export function showProperties(panel, editor) {
  let shown;
  function show() {
    const source = JSON.stringify([editor.selected, editor.plan.count]);
    if (source === shown) return;
    shown = source;
    const controls = () => [...panel.querySelectorAll("input, select, button")];
    const focused = controls().indexOf(document.activeElement);
    panel.replaceChildren(...h("div", {}, content(editor)).children);
    controls()[focused]?.focus();
  }
  // A field is left before the next one is entered or a button's click lands: both must come first.
  let pressed = false;
  const soon = () => setTimeout(() => pressed || show());
  panel.addEventListener("pointerdown", (event) => (pressed = event.target.matches("button")));
  addEventListener("pointerup", () => {
    if (pressed) soon();
    pressed = false;
  });
  editor.on("plan", soon);
  editor.on("selection", show);
  editor.on("rename", () => panel.querySelector("input")?.select());
  show();
}

function content(editor) {
  const { selected, selection } = editor;
  if (!selected.length) return h("p.muted", {}, t("Select an element to see its properties."));
  const [item] = selected;
  const form = new Form(editor, item.key);
  const deleting = form.button(t("Delete from the plan"), (plan) => remove(plan, selection));
  if (selected.length > 1) {
    const points = selected.filter((each) => each.kind === "point").map((each) => each.key);
    const joining = (plan) =>
      couple(
        plan,
        points.map((key) => plan.items[key]),
      );
    return [
      h("h2", {}, t("Elements selected: {count}", { count: selected.length })),
      h(
        "div.buttons",
        {},
        points.length === 2 && form.button(t("Couple the points"), joining),
        deleting,
      ),
    ];
  }
  const parts = (FORMS[item.type] ?? asWritten)(form, item, editor.plan).flat().filter(Boolean);
  const isButton = (part) => part.matches("button");
  return [
    h("h2", {}, item.type === "node" ? NODE_KINDS[item.kind] : ITEM_TYPES[item.type]),
    parts.filter((part) => !isButton(part)),
    h("div.buttons", {}, parts.filter(isButton), deleting),
  ];
}

/** Controls that change one item. Each `change` is given the plan's copy, the item in it and the value. */
class Form {
  constructor(editor, key) {
    this.editor = editor;
    this.apply = (change, value) =>
      editor.edit((plan) => plan.items[key] && change(plan, plan.items[key], value));
  }

  button(title, change) {
    return h("button.small", { type: "button", onclick: () => this.apply(change) }, title);
  }

  input(title, value, change, attributes = { required: true }) {
    const onchange = ({ target }) => {
      target.value = target.value.trim();
      if (target.reportValidity()) this.apply(change, target.value);
    };
    return field(
      title,
      h("input", { value, maxlength: 100, autocomplete: "off", onchange, ...attributes }),
    );
  }

  choice(title, options, chosen, change) {
    const listed = Object.entries({ [chosen]: chosen, ...options });
    const children = listed.map(([value, text]) =>
      h("option", { value, selected: value === chosen }, text),
    );
    return field(
      title,
      h("select", { onchange: ({ target }) => this.apply(change, target.value) }, children),
    );
  }

  /** An object's name, with those of its kind that the TS table has and the plan lacks. */
  name(id, index = 0, required = true) {
    const [kind, list] = [kindOf(id), `names-${index}`];
    const names = h("datalist", { id: list });
    const onfocus = () => {
      const drawn = drawnObjects(this.editor.plan);
      const free = (this.editor.review.objects ?? []).filter(
        (o) => kindOf(o) === kind && !drawn.has(o),
      );
      names.replaceChildren(...free.map((each) => h("option", { value: nameOf(each) })));
    };
    const rename = (plan, item, name) => bind(plan, item, `${kind}:${name}`, index);
    return [
      this.input(t("Name on the plan"), nameOf(id), rename, { required, list, onfocus }),
      names,
    ];
  }
}

const FORMS = {
  node(form, node, plan) {
    const swap = (title, one, other) =>
      form.button(title, (copy, own) => swapPorts(copy, own, one, other));
    const kinds = [
      ["buffer", "boundary"],
      ["diamond", "double_slip"],
    ].find((pair) => pair.includes(node.kind));
    const options = Object.fromEntries((kinds ?? []).map((kind) => [kind, NODE_KINDS[kind]]));
    const relabel = (_, own, label) => Object.assign(own, { label, auto: false });
    return [
      ...objectsOf(node).map((id, index) => form.name(id, index)),
      isEnd(node) && form.input(t("Name on the plan"), node.id, renameNode),
      kinds && form.choice(t("Kind of element"), options, node.kind, changeKind),
      node.kind === "boundary" && form.input(t("Leads to"), node.label, relabel, {}),
      node.kind === "point" && [
        swap(t("Swap plus and minus"), "plus", "minus"),
        swap(t("Swap toe and plus"), "toe", "plus"),
      ],
      node.kind === "point" &&
        partnersOf(plan, node).length > 0 &&
        form.button(t("Uncouple"), uncouple),
      node.kind === "double_slip" && [
        swap(t("Swap the first point’s legs"), "a1", "a2"),
        swap(t("Swap the second point’s legs"), "b1", "b2"),
      ],
    ];
  },
  track(form, track) {
    const id = detectorOf(track) || "section:";
    const rekind = (plan, own, kind) => bind(plan, own, `${kind}:${nameOf(id)}`);
    const measure = (_, own, metres) => (own.length = Number(metres) || undefined);
    return [
      form.name(id, 0, false),
      nameOf(id) && form.choice(t("Kind of element"), DETECTOR_KINDS, kindOf(id), rekind),
      form.input(t("Length, m"), track.length, measure, {
        type: "number",
        min: 0.1,
        max: 1e6,
        step: "any",
      }),
    ];
  },
  signal: (form, signal) => [
    form.name(`signal:${signal.name}`),
    form.button(t("Turn it round"), turnSignal),
  ],
  fixture: (form, { object }) => [
    form.name(object),
    form.choice(t("Kind of element"), FIXTURE_KINDS, kindOf(object), (plan, own, kind) =>
      bind(plan, own, `${kind}:${nameOf(object)}`),
    ),
  ],
  label: (form, label) => [
    form.input(ITEM_TYPES.label, label.text, (_, own, text) => (own.text = text)),
  ],
  platform: () => [],
};

function changeKind(plan, node, kind) {
  const taken = new Set(
    all(plan, "node")
      .flatMap(pointsOf)
      .flatMap((name) => name.split("/")),
  );
  // A double slip that is still `auto` is then numbered with the rest of its throat.
  node.points = kind === "double_slip" ? [1, 2].map(() => firstFree(taken, String)) : [];
  node.auto = kind === "double_slip";
  node.kind = kind;
}

function asWritten(_, item) {
  const { file } = toFile({ items: { [item.key]: item } });
  return [h("code", {}, JSON.stringify(Object.values(file)[0][0], null, 1))];
}
