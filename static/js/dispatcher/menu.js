// An object's menu: its name, its state as it is now, and the actions on it.

import { stationName } from "../core/config.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { reported } from "../core/toast.js";

const MARGIN_PX = 12;
const STEPS = { ArrowDown: 1, ArrowUp: -1 };
const RESTING = { closed: t("Closed"), lost: t("No detection"), conflict: t("Both detections") };
// A lamp is titled by what it means when lit, so with no word a dark one would seem to say so.
const LAMP = { on: t("Lamp lit"), off: t("Lamp dark") };

export function describeState(object, { state, flags }) {
  const own = object.kind === "lamp" ? { ...object.words, ...LAMP } : object.words;
  const words = [state, ...flags].map((token) => own[token] ?? RESTING[token]);
  return [...new Set(words.filter(Boolean))].join(" · ");
}

export function addObjectMenu(workplace) {
  const menu = h("div.menu", { popover: "auto", id: "object-menu", onkeydown: step });
  document.body.append(menu);
  let shown = null;

  async function open(station, id, { clientX, clientY }) {
    const object = await workplace.object(station, id);
    const actions = (await workplace.actions(station)).filter((action) => action.object === id);
    if (!object || !live.online) return;
    shown = { station, object, state: h("p.state") };
    menu.replaceChildren(
      h("h2", {}, object.title, h("small", {}, stationName(station))),
      shown.state,
      ...actions.map(item),
    );
    showState();
    if (!menu.matches(":popover-open")) menu.showPopover();
    const { width, height } = menu.getBoundingClientRect();
    menu.style.left = `${Math.min(clientX + MARGIN_PX, innerWidth - width - MARGIN_PX)}px`;
    menu.style.top = `${Math.min(clientY + MARGIN_PX, innerHeight - height - MARGIN_PX)}px`;
    menu.querySelector("button")?.focus();
    workplace.drawings.mark(station, "focus", { objects: [id] });
  }

  function item({ name, title, danger, run }) {
    const onclick = () => {
      menu.hidePopover();
      reported(run());
    };
    const attributes = { onclick, "data-acts": true, "data-action": name };
    return h(danger ? "button.grave" : "button", attributes, title, h("code", {}, name));
  }

  function showState() {
    const { station, object, state } = shown;
    state.textContent = describeState(object, live.stateOf(station, object.id));
  }

  function step(event) {
    const buttons = [...menu.querySelectorAll("button")];
    if (!(event.key in STEPS)) return;
    event.preventDefault();
    buttons.at((buttons.indexOf(event.target) + STEPS[event.key]) % buttons.length)?.focus();
  }

  menu.addEventListener("beforetoggle", ({ newState }) => {
    if (newState === "open") return;
    workplace.drawings.mark(shown.station, "focus");
    shown = null;
  });
  for (const type of ["snapshot", "change"]) live.on(type, () => shown && showState());
  live.on("offline", () => shown && menu.hidePopover());
  workplace.onClick(({ station, object, event }) => {
    if (object === undefined) return false;
    // A menu opened while the button is still down would be dismissed by its release.
    const show = () => reported(open(station, object, event));
    if (event.buttons) addEventListener("pointerup", show, { once: true });
    else show();
    return true;
  });
}
