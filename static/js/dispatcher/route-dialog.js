// The confirming second action for a route: kind, variant, through pass, and waiting in the queue.

import { act, path } from "../core/api.js";
import { ask, field } from "../core/dialog.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { toast } from "../core/toast.js";
import { confirmCommand, stationFacts } from "./commands.js";
import { KINDS, nameOf, signalOf, watchWays } from "./ways.js";

const keyOf = (way) => JSON.stringify(way.routes);
const leadsOn = (way, base) =>
  way.routes.length > base.routes.length && base.routes.every((id, at) => way.routes[at] === id);

/** The action that turns a line, if its direction is what `cause` complains of. */
export async function reversalFor(workplace, station, cause) {
  if (cause?.reason !== "line_direction") return undefined;
  const commands = await workplace.table(station, "commands");
  const command = commands.find(
    (each) => each.object === cause.object && each.action === "reverse",
  );
  const line = await workplace.object(station, cause.object);
  return command && (() => confirmCommand(station, command, line));
}

export function askForRoute(workplace, spotlight, station, entry, exit) {
  let form = null;
  const stop = watchWays(station, entry, async (ways) => {
    if (ways && form) return form.update(ways);
    if (!ways?.some((way) => way.exit === exit)) {
      stop();
      form?.close();
      if (ways) toast(t("There is no route {id}.", { id: nameOf({ entry, exit }) }), "danger");
      else if (!live.station(station)?.fresh) toast(t("No live indications"), "danger");
      return;
    }
    form = new RouteForm(workplace, spotlight, station, exit, ways);
    await form.ask();
    stop();
    spotlight.preview(station);
    // The reversal has a confirmation of its own; the route is then offered again.
    if (await form.detour?.()) askForRoute(workplace, spotlight, station, entry, exit);
  });
}

class RouteForm {
  detour = null;
  #workplace;
  #spotlight;
  #station;
  #exit;
  #ways;
  #way;
  #facts = h("div");
  #kind = h("select", { name: "kind" });
  #variant = h("select", { name: "variant" });
  #onward = h("select", { name: "onward" });
  #verdict = h("div", { role: "status" });
  #content = h(
    "div.fields.route-form",
    { onchange: () => this.#reconsider() },
    this.#facts,
    field(t("Kind of route"), this.#kind),
    field(t("Route variant"), this.#variant),
    field(t("Through pass"), this.#onward),
    this.#verdict,
    h(
      "label",
      {},
      h("input", { type: "checkbox", name: "queue" }),
      t("Wait in the queue until it is possible"),
    ),
  );

  constructor(workplace, spotlight, station, exit, ways) {
    this.#workplace = workplace;
    this.#spotlight = spotlight;
    this.#station = station;
    this.#exit = exit;
    this.update(ways);
  }

  async ask() {
    const answer = ask({
      title: t("Set a route"),
      content: this.#content,
      confirm: t("Set the route"),
      send: ({ queue }, request_id) => {
        const { entry, exit, kind, variant } = this.#way;
        const body = { entry, exit, kind, variant, queue: Boolean(queue), request_id };
        const pending = act("POST", path`/stations/${this.#station}/routes`, body);
        return this.#spotlight.explained(this.#station, pending);
      },
    });
    const dialog = this.#content.closest("dialog");
    const signal = this.#workplace.drawings.element(this.#station, signalOf(this.#way.entry));
    // It keeps clear of the way that it asks about.
    const beneath = signal?.getBoundingClientRect().bottom > innerHeight * 0.55;
    dialog?.classList.toggle("high", beneath);
    dialog?.querySelector("button.primary").focus();
    await answer;
  }

  close() {
    this.#content.closest("dialog")?.close();
  }

  update(ways) {
    this.#ways = ways;
    const ending = ways.filter(({ exit }) => exit === this.#exit);
    const kinds = Object.entries(KINDS).filter(([kind]) => ending.some((way) => way.kind === kind));
    offer(this.#kind, kinds);
    const variants = ending.filter(({ kind }) => kind === this.#kind.value);
    offer(
      this.#variant,
      variants.map((way) => [keyOf(way), describeVariant(way)]),
    );
    const base = variants.find((way) => keyOf(way) === this.#variant.value);
    const longer = ways.filter((way) => leadsOn(way, base));
    const onward = longer.map((way) => [keyOf(way), `${nameOf(way)} · ${describePoints(way)}`]);
    offer(this.#onward, [["", t("No: as far as {name}", { name: this.#exit })], ...onward]);
    this.#way = longer.find((way) => keyOf(way) === this.#onward.value) ?? base;

    const { obstacle, ...way } = this.#way;
    showList(this.#facts, [way], () => this.#drawFacts(way));
    showList(this.#verdict, [{ obstacle }], () => this.#drawVerdict(obstacle));
    this.#spotlight.preview(this.#station, this.#way);
  }

  // A refusal was of the way chosen before.
  #reconsider() {
    this.#content.closest("form").querySelector(".error").hidden = true;
    this.update(this.#ways);
  }

  #drawFacts(way) {
    const kind = way.routes.length > 1 ? t("Through pass") : KINDS[way.kind];
    return stationFacts(
      this.#station,
      [kind, h("code", {}, nameOf(way))],
      [t("Points of the route"), describePoints(way)],
      [t("Sections of the route"), way.sections.join(", ")],
    );
  }

  #drawVerdict(obstacle) {
    if (!obstacle) return h("p.verdict.clear", {}, t("No obstacle is seen."));
    const verdict = h("p.verdict.obstructed", {}, h("span", {}, `✕ ${obstacle.text}`));
    reversalFor(this.#workplace, this.#station, obstacle).then((reverse) => {
      const onclick = () => {
        this.detour = reverse;
        this.close();
      };
      if (reverse)
        verdict.append(h("button.small", { type: "button", onclick }, t("Reverse the line…")));
    });
    return verdict;
  }
}

/** Gives a select its `[value, words]`. With nothing to choose between, it is hidden. */
function offer(select, options) {
  const before = select.value;
  showList(select, options, ([value, words]) => h("option", { value }, words));
  select.value = (options.find(([value]) => value === before) ?? options[0])[0];
  select.parentElement.hidden = options.length < 2;
}

const describePoints = ({ points }) =>
  Object.entries(points)
    .map(([name, lie]) => (lie === "plus" ? "+" : "−") + name)
    .join(" ");

function describeVariant(way) {
  const words =
    way.variant === 1 ? t("Main variant") : t("Variant {number}", { number: way.variant });
  return `${words} · ${describePoints(way)}`;
}
