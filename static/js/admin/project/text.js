// The last resort: a file as plain text.

import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { query, remark } from "./session.js";

export function textView(session, host, file) {
  const lineEnd = session.content.includes("\r\n") ? "\r\n" : "\n";
  const oninput = () => session.change(area.value.replaceAll("\n", lineEnd), "text");
  const area = h("textarea.plain", {
    "aria-label": file,
    spellcheck: "false",
    wrap: "off",
    oninput,
  });
  const list = h("ul.remarks");
  const forced = query.get("view") !== "text";
  if (forced) {
    host.append(h("p", {}, t("This file can be edited only as text until it is mended.")));
  }
  host.append(area, list);
  area.value = session.content;

  function goTo(line) {
    const lines = area.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
    area.focus();
    area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    area.scrollTop = (area.scrollHeight * line) / lines.length - area.clientHeight / 2;
  }

  function item(problem) {
    const { file: path, line, place } = problem;
    const where = place
      ? h("button.small", { onclick: () => goTo(line) }, `${file}:${line}`)
      : `${path}:${line}`;
    return h("li", {}, where, " ", remark(problem));
  }

  if (Number(query.get("line")) > 0) goTo(Number(query.get("line")));
  return {
    draw() {
      if (area.value !== session.content) area.value = session.content;
    },
    annotate() {
      document.getElementById("general").replaceChildren();
      list.replaceChildren(...session.preview.problems.map(item));
    },
  };
}
