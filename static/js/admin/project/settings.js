// project.toml: a list of its parts, the form of the chosen one, and the section as it will look.

import { withQuery } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { redraw, smallButton } from "./controls.js";
import { askLink, askRemoval, askStation } from "./dialogs.js";
import { annotate, reveal, schemaForm } from "./form.js";
import { linksOf, listOf, withoutStation, withStation } from "./section.js";
import { query, showGeneral } from "./session.js";
import { untitled } from "./suggestions.js";
import { swapped, valueAt, withValue } from "./values.js";
import { topicOf, wordsFor } from "./wording.js";

const NOT_GENERAL = ["format", "links", "stations", "lines", "vocabulary"];
const OF_ANY_LINK = {
  backend: { label: t("Kind of link"), redraws: true },
  zone: { hint: wordsFor(["zone"]).hint },
  view_only: { hint: t("The link only listens: no command is sent on it") },
};
const ZONES = untitled(["UTC", ...Intl.supportedValuesOf("timeZone")]);

/** The place of the part that holds a place. The project's own settings are the empty one. */
function partOf(place) {
  if (place[0] === "lines") return ["lines"];
  return place.length > 1 && ["stations", "links"].includes(place[0]) ? place.slice(0, 2) : [];
}

export function settingsView(session, host, { schema, backends, place: sought }) {
  const parts = h("nav.parts", { "aria-label": t("Parts of the project"), tabindex: -1 });
  const pane = h("section.card.pane", { tabindex: -1 });
  const overview = h("div.section-preview", {
    role: "group",
    "aria-label": t("The section as it will look"),
  });
  host.classList.add("of-project");
  host.append(parts, overview, pane);
  const stations = () => listOf(session.content.stations);
  const ids = () => stations().map((station) => station.id);
  const links = () => Object.keys(linksOf(session.content));
  const nameOf = (station) => `${station.name || station.id || "?"}`;
  let chosen = sought.length ? partOf(sought) : inAddress();

  function inAddress() {
    if (query.has("station")) return ["stations", ids().indexOf(query.get("station"))];
    return query.has("link") ? ["links", query.get("link")] : partOf([query.get("part")]);
  }

  function addressOf([group, key]) {
    if (group === "stations") return withQuery("/admin", { station: ids()[key] });
    return withQuery("/admin", group === "links" ? { link: key } : { part: group });
  }

  function choose(part, content) {
    chosen = part;
    if (content) session.change(content);
    else draw();
    pane.scrollTop = 0;
  }

  function advise(place) {
    const id = ids()[place[1]];
    const advice = {
      timezone: { names: () => ZONES },
      "stations.id": {
        fixed: typeof id === "string" && id !== "",
        hint: t("It names the folder of the station"),
      },
      "stations.link": { choices: links() },
      "stations.hub": { choices: ids().filter((other) => other !== id) },
      "stations.address": { hex: true },
      "districts.objects": { names: () => untitled(session.preview.objects?.[id]) },
    };
    const end = place[0] === "lines" && ["from", "to"].includes(place[2]);
    return {
      ...wordsFor(place),
      ...advice[topicOf(place)],
      ...(end && { names: () => untitled(session.preview.boundaries) }),
      hidden: place.length === 1 && NOT_GENERAL.includes(place[0]),
    };
  }

  const formOf = (own, place) =>
    schemaForm(session, { ...own, $defs: schema.$defs }, place, advise);
  const heading = (title, ...rest) => h("div.toolbar", {}, h("h2", {}, title), rest);

  function stationPane(index) {
    const station = stations()[index];
    const move = (to) => () =>
      choose(["stations", to], { ...session.content, stations: swapped(stations(), index, to) });
    const link = (page, title) => h("a", { href: withQuery(page, { station: station.id }) }, title);
    async function remove() {
      if (!(await askRemoval(nameOf(station)))) return;
      if (typeof station.id === "string") session.removed.push(station.id);
      choose([], withoutStation(session.content, index));
    }
    const actions = [
      link("/admin/tables", t("Tables")),
      link("/admin/plan", t("Plan editor")),
      index > 0 && smallButton("up", t("Move up"), move(index - 1)),
      index < stations().length - 1 && smallButton("down", t("Move down"), move(index + 1)),
      smallButton("remove", t("Remove the station"), remove),
    ];
    return [heading(nameOf(station), actions), formOf(schema.properties.stations.items, chosen)];
  }

  function linkPane(name) {
    const kind = linksOf(session.content)[name].backend;
    const options = Object.hasOwn(backends, kind) ? backends[kind] : {};
    const own = {
      ...options,
      type: "object",
      properties: { backend: { enum: Object.keys(backends) }, ...options.properties },
    };
    const adviseLink = (place) => (place.length === 3 && Object.hasOwn(OF_ANY_LINK, place[2]) ? OF_ANY_LINK[place[2]] : {});
    const remove = () => choose([], withValue(session.content, chosen, undefined));
    return [
      heading(name, smallButton("remove", t("Remove the link"), remove)),
      schemaForm(session, own, chosen, adviseLink),
    ];
  }

  function paneOf([group, key]) {
    if (group === "stations") return stationPane(key);
    if (group === "links") return linkPane(key);
    if (!group) return [heading(t("Name, zone and rules")), formOf(schema, [])];
    const about = t(
      "A line joins a boundary of one station's plan to another's, and is 2000 m long by default. A double line is two entries.",
    );
    return [
      heading(t("Lines between stations")),
      h("p.muted", {}, about),
      formOf(schema.properties.lines, chosen),
    ];
  }

  async function addStation() {
    const given = await askStation(ids());
    if (given) {
      choose(["stations", stations().length], withStation(session.content, given.id, given.name));
    }
  }

  async function addLink() {
    const given = await askLink(links(), Object.keys(backends));
    if (given) {
      choose(
        ["links", given.id],
        withValue(session.content, ["links", given.id], { backend: given.backend }),
      );
    }
  }

  function entry(part, title, detail) {
    const found = session.preview.problems.filter(({ place }) => `${partOf(place)}` === `${part}`);
    const wrong = found.some((problem) => problem.error);
    function onclick(event) {
      event.preventDefault();
      choose(part);
    }
    return h(
      "a",
      {
        href: addressOf(part),
        "data-focus": `part ${part}`,
        "aria-current": `${part}` === `${chosen}` && "true",
        onclick,
      },
      h("span", {}, title),
      found.length > 0 &&
        h(`b.${wrong ? "wrong" : "doubtful"}`, {}, `${wrong ? "✕" : "△"} ${found.length}`),
      h("small.muted", {}, detail),
    );
  }

  function showProblems() {
    redraw(
      parts,
      entry([], t("Name, zone and rules")),
      entry(["lines"], t("Lines between stations"), listOf(session.content.lines).length),
      heading(t("Stations"), smallButton("station", t("Add a station"), addStation, "+")),
      ...stations().map((station, index) =>
        entry(["stations", index], nameOf(station), station.id)
      ),
      heading(t("Links to the field"), smallButton("link", t("Add a link"), addLink, "+")),
      ...links().map((name) =>
        entry(["links", name], name, linksOf(session.content)[name].backend)
      ),
    );
    const { problems } = session.preview;
    const unplaced = annotate(
      pane,
      problems.filter(({ place }) => `${partOf(place)}` === `${chosen}`),
    );
    showGeneral(
      chosen.length ? problems.filter(({ place }) => !place.length).concat(unplaced) : unplaced,
    );
  }

  function draw() {
    if (chosen.length === 2 && valueAt(session.content, chosen) === undefined) chosen = [];
    history.replaceState(null, "", addressOf(chosen));
    overview.hidden = chosen[0] === "links";
    redraw(pane, ...paneOf(chosen));
    showProblems();
    reveal(pane, sought.splice(0));
  }

  return {
    draw,
    annotate() {
      showProblems();
      // The server's own drawing, in which it has escaped every name.
      const drawn = new DOMParser().parseFromString(session.preview.overview, "text/html");
      for (const link of drawn.querySelectorAll("a")) link.removeAttribute("href");
      // It shows no state, so it need not be as faint as an unknown one.
      for (const item of drawn.querySelectorAll("[data-state]")) delete item.dataset.state;
      const errors = session.preview.errors_elsewhere;
      const note = t("Errors in the stations' files: {errors}. A plan with errors is not drawn.", {
        errors,
      });
      const tooLarge = !session.preview.overview && stations().length > 1;
      if (tooLarge) drawn.body.append(h("p.empty", {}, t("The section is too large to draw whole.")));
      overview.replaceChildren(...drawn.body.children, errors ? h("p.wrong", {}, note) : "");
    },
  };
}
