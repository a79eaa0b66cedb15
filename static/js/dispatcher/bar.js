// The bottom line: the active station, a typed command with completion, repeat, clear and send.

import { complete } from "../core/completion.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { isTyping } from "../core/keys.js";
import { live } from "../core/live.js";
import { reported, toast } from "../core/toast.js";

const MOST = 12;
const STEPS = { ArrowDown: 1, ArrowUp: -1 };

export function addCommandBar(workplace) {
  const form = document.getElementById("command-bar");
  const { station: picker, command: input, repeat, clear } = form.elements;
  const list = document.getElementById("completions");
  let choices = [];
  let chosen = 0;
  let last = "";
  let asked = 0;
  let suggesting = Promise.resolve();

  function suggest() {
    const mine = ++asked;
    suggesting = reported(
      workplace.actions(workplace.station).then((actions) => {
        if (mine !== asked) return; // The text, or the station, has changed meanwhile.
        choices = complete(actions, input.value).slice(0, MOST);
        choose(0);
      }),
    );
  }

  function choose(index) {
    chosen = index;
    list.replaceChildren(...choices.map(option));
    list.hidden = choices.length === 0;
    input.ariaExpanded = String(!list.hidden);
    input.setAttribute("aria-activedescendant", list.children[chosen]?.id ?? "");
  }

  function option(action, index) {
    const attributes = {
      id: `completion-${index}`,
      role: "option",
      "aria-selected": String(index === chosen),
      onmousedown: (event) => event.preventDefault(),
      onclick: () => run(action),
    };
    const words = [h("code", {}, action.name), action.title];
    return h(action.danger ? "li.grave" : "li", attributes, words);
  }

  function hide() {
    asked++;
    choices = [];
    choose(0);
  }

  function reset() {
    input.value = "";
    hide();
  }

  function run(action) {
    last = action.name;
    reset();
    reported(action.run());
  }

  function fill(text) {
    input.value = text;
    input.focus();
    suggest();
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (!choices.length && input.value.trim()) suggest();
    await suggesting;
    const action = choices[chosen];
    // What has no confirmation is never done on a guess: the first Enter only spells it out.
    if (action?.atOnce && action.name !== input.value.trim()) fill(action.name);
    else if (action) run(action);
    else if (input.value) toast(t("No command fits “{text}”.", { text: input.value }), "danger");
  });
  input.addEventListener("input", () => (input.value ? suggest() : hide()));
  input.addEventListener("keydown", (event) => {
    if (event.key === "Escape") reset();
    if (!(event.key in STEPS)) return;
    event.preventDefault();
    if (choices.length) choose((chosen + STEPS[event.key] + choices.length) % choices.length);
    else suggest();
  });
  form.addEventListener("focusout", ({ relatedTarget }) => form.contains(relatedTarget) || hide());
  repeat.addEventListener("click", () => fill(last));
  clear.addEventListener("click", reset);
  picker.addEventListener("change", () => workplace.activate(picker.value));

  // Typing anywhere starts a command.
  document.addEventListener("keydown", (event) => {
    const letter = /^[\p{L}\d]$/u.test(event.key) && !(event.ctrlKey || event.altKey || event.metaKey);
    if (letter && !isTyping(event) && !document.querySelector("dialog[open]")) input.focus();
  });

  // A half-typed command belongs to the station, and the picture, that it was typed for.
  const show = () => {
    picker.value = workplace.station;
    form.querySelector("fieldset").disabled = !live.online || !workplace.station;
    reset();
  };
  workplace.on("station", show);
  for (const type of ["online", "offline"]) live.on(type, show);
  show();
}
