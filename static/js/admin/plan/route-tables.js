// The route table and the table of hostile routes.

import { h, showList } from "../../core/dom.js";
import { t } from "../../core/i18n.js";

/** Gives `show()`. `choose(id)` is called for a route that is clicked. */
export function routeTables(editor, choose) {
  const [listing, conflicts] = ["routes", "conflicts"].map((id) => document.getElementById(id));
  const [title, rows] = [h("h2"), h("tbody")];
  const heads = [t("Route"), t("Lie of the points"), t("Sections passed")].map((text) =>
    h("th", {}, text),
  );
  const table = h("table.list", {}, h("thead", {}, h("tr", {}, heads)), rows);
  const empty = h("p.empty", {}, t("Routes appear here as you place signals."));
  listing.append(title, table, empty);
  const button = (id) =>
    h("button.quiet.small", { type: "button", "data-route": id, onclick: () => choose(id) }, id);
  let shown;

  function row({ id, points, sections }) {
    const lie = Object.entries(points).map(([name, at]) => (at === "plus" ? "+" : "−") + name);
    return h(
      "tr",
      {},
      h("td", {}, button(id)),
      h("td", {}, lie.join(" ")),
      h("td", {}, sections.map((name, index) => [index > 0 && ", ", h("span.whole", {}, name)])),
    );
  }

  function hostility(routes) {
    if (!routes.length) return [];
    if (routes.every((route) => route.hostile)) {
      const cells = ({ id, hostile }) =>
        routes.map((other) =>
          h("td", {}, other.id === id ? "·" : hostile.includes(other.id) && "✕"),
        );
      const head = h(
        "tr",
        {},
        h("td"),
        routes.map(({ id }) => h("th", { scope: "col" }, id)),
      );
      const body = routes.map((route) =>
        h("tr", {}, h("th", { scope: "row" }, button(route.id)), cells(route)),
      );
      return [h("table.list", {}, h("thead", {}, head), h("tbody", {}, body))];
    }
    const hostile = routes.find((route) => route.hostile)?.hostile;
    return [
      hostile
        ? h("div.buttons", {}, hostile.map(button))
        : h("p.muted", {}, t("Choose a route to see those hostile to it.")),
    ];
  }

  return () => {
    const { routes, route_count: count } = editor.review;
    title.textContent = `${t("Route table")}: ${count > routes.length ? `${routes.length} / ` : ""}${count}`;
    table.hidden = !(empty.hidden = count > 0);
    showList(
      rows,
      routes.map(({ id, points, sections }) => ({ id, points, sections })),
      row,
    );
    const source = JSON.stringify(routes.map(({ id, hostile }) => [id, hostile]));
    if (source !== shown)
      conflicts.replaceChildren(h("h2", {}, t("Hostile routes")), ...hostility(routes));
    shown = source;
    for (const each of listing.parentNode.querySelectorAll("[data-route]")) {
      each.ariaPressed = each.dataset.route === editor.route;
    }
  };
}
