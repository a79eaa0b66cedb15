// What a reader would see amiss on the page, or in its open dialog, and every word that they see.
() => {
  const SLACK = 2;
  const HEADINGS = "thead, [role=columnheader], .board b";
  const PANNED = "#station-names";
  const root = document.querySelector("dialog[open], :popover-open") ?? document.body;
  const faults = new Set();
  const nameOf = (element) => element.id ? `#${element.id}` : [element.localName, ...element.classList].join(".");
  const quoted = ({ node }) => `"${node.data.trim().slice(0, 40)}"`;
  const shown = (element) =>
    !element.closest(".unseen, option, textarea") &&
    element.checkVisibility({ visibilityProperty: true, opacityProperty: true });

  function boxesOf(node, start = 0, end = node.length) {
    const range = new Range();
    range.setStart(node, start);
    range.setEnd(node, end);
    return [...range.getClientRects()].filter(({ width }) => width > 0.5);
  }

  function* ancestors(element) {
    for (; element; element = element.parentElement) {
      const style = getComputedStyle(element);
      yield [element, style];
      if (element === root || style.position === "fixed") return;
    }
  }

  /** The part of a line that shows. What can be scrolled to, or is no heading and ends in "…", is not lost. */
  function visiblePart(text, box) {
    // A line's box is taller than its letters.
    let [left, right] = [box.left, box.right];
    let [top, bottom] = [box.top + box.height / 4, box.bottom - box.height / 4];
    let excused = false;
    for (const [element, style] of ancestors(text.node.parentElement)) {
      if (style.overflow === "visible") continue;
      const frame = element.getBoundingClientRect();
      const cut = Math.max(frame.left - left, right - frame.right, frame.top - top, bottom - frame.bottom);
      excused ||= /auto|scroll/.test(style.overflow) || element.matches(PANNED);
      excused ||= style.textOverflow === "ellipsis" && !element.closest(HEADINGS);
      if (cut > SLACK && !excused) faults.add(`${quoted(text)} is clipped by ${nameOf(element)}`);
      [left, right] = [Math.max(left, frame.left), Math.min(right, frame.right)];
      [top, bottom] = [Math.max(top, frame.top), Math.min(bottom, frame.bottom)];
      if (left >= right || top >= bottom) return [];
    }
    return [{ ...text, left, right, top, bottom }];
  }

  /** Text on a floating plate hides what lies below it, and is still legible. */
  const isPlate = ([element, { position, backgroundColor }]) =>
    element.matches(".toast, g.train") || (/absolute|sticky|fixed/.test(position) && backgroundColor !== "rgba(0, 0, 0, 0)");
  const texts = [];
  for (const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT); walker.nextNode(); ) {
    const node = walker.currentNode;
    if (node.data.trim() && shown(node.parentElement)) {
      texts.push({ node, layer: [...ancestors(node.parentElement)].find(isPlate)?.[0] });
    }
  }

  // Two events of one moment stand at one place on a timeline.
  const isMark = ({ node }) => node.parentElement.matches("text.mark");
  const lines = texts.flatMap((text) => boxesOf(text.node).flatMap((box) => visiblePart(text, box)));
  lines.sort((a, b) => a.top - b.top);
  lines.forEach((a, index) => {
    for (let b; (b = lines[++index]) && b.top < a.bottom - 1; ) {
      const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
      if (across > SLACK && a.layer === b.layer && a.node !== b.node && !isMark(a)) faults.add(`${quoted(a)} overlaps ${quoted(b)}`);
    }
  });

  for (const { node } of texts.filter(({ node }) => boxesOf(node).length > 1)) {
    for (const { 0: word, index } of node.data.matchAll(/[\p{L}\d]+/gu)) {
      const rows = new Set(boxesOf(node, index, index + word.length).map(({ top }) => Math.round(top)));
      if (word.length < 25 && rows.size > 1) faults.add(`"${word}" is broken across lines`);
    }
  }

  const pen = document.createElement("canvas").getContext("2d");
  for (const input of [...root.querySelectorAll("input[placeholder]")].filter(shown)) {
    const { font, paddingLeft } = getComputedStyle(input);
    pen.font = font;
    const room = input.clientWidth - 2 * parseFloat(paddingLeft);
    if (pen.measureText(input.placeholder).width > room + SLACK) faults.add(`"${input.placeholder}" does not fit its field`);
  }

  // A wide table may scroll within its own frame; the page and its menus may not.
  for (const element of [document.documentElement, ...document.querySelectorAll("body, main, aside, nav, dialog")]) {
    if (element.scrollWidth > element.clientWidth + SLACK) faults.add(`${nameOf(element)} overflows sideways`);
  }
  for (const toast of document.querySelectorAll(".toast.danger")) faults.add(`an error is shown: ${toast.textContent}`);

  const prose = (element) => !element.closest("code, kbd, pre, textarea, script, style, [translate=no], body [lang]");
  const words = [...root.querySelectorAll("*")].filter(prose).flatMap((element) => [
    ...[...element.childNodes].filter((node) => node instanceof Text).map((node) => node.data),
    ...["title", "aria-label", "placeholder", "data-empty"].map((name) => element.getAttribute(name) ?? ""),
  ]);
  return { faults: [...faults], texts: [...new Set([document.title, ...words])] };
}
