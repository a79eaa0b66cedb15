// The graph is painted by one code with two pens: a canvas for the screen, and SVG for paper.
//
// A stroke is `{colour, width, dash, alpha}`, and its lines are flat lists of x and y.
// Text has `{colour, size, bold, align, angle, halo}`. Colours are names from the palette.

import { svg } from "../core/dom.js";

class Pen {
  #colours = new Map();
  #styles = getComputedStyle(document.documentElement);

  variable(name) {
    if (!this.#colours.has(name)) {
      this.#colours.set(name, this.#styles.getPropertyValue(`--${name}`).trim());
    }
    return this.#colours.get(name) || this.variable("ink");
  }
}

export class CanvasPen extends Pen {
  #context;
  #font;

  /** Clears the canvas, and gives it this size in CSS pixels. */
  constructor(canvas, width, height) {
    super();
    const [wide, high] = [width, height].map((size) => Math.max(Math.round(size * devicePixelRatio), 1));
    if (canvas.width !== wide || canvas.height !== high) [canvas.width, canvas.height] = [wide, high];
    this.#context = canvas.getContext("2d");
    this.#context.reset();
    this.#context.scale(devicePixelRatio, devicePixelRatio);
    this.#context.textBaseline = "middle";
    this.#context.lineJoin = "bevel";
  }

  lines(lines, { colour, width = 1, dash = [], alpha = 1 }) {
    const context = this.#context;
    Object.assign(context, { strokeStyle: this.variable(colour), lineWidth: width, globalAlpha: alpha });
    context.setLineDash(dash);
    // Many small paths are filled much faster than one that crosses itself.
    for (const line of lines) {
      context.beginPath();
      for (let index = 0; index < line.length; index += 2) context.lineTo(line[index], line[index + 1]);
      context.stroke();
    }
  }

  box(x, y, width, height, { colour, alpha = 1 }) {
    Object.assign(this.#context, { fillStyle: this.variable(colour), globalAlpha: alpha });
    this.#context.fillRect(x, y, width, height);
  }

  text(words, x, y, { colour = "ink", size = 12, bold, align = "center", angle = 0, halo }) {
    const context = this.#context;
    const font = `${bold ? 700 : 400} ${size}px ${this.variable("font")}`;
    if (font !== this.#font) context.font = this.#font = font;
    Object.assign(context, { textAlign: align, globalAlpha: 1 });
    context.save();
    context.translate(x, y);
    context.rotate(angle);
    if (halo) {
      const width = context.measureText(words).width;
      Object.assign(context, { fillStyle: this.variable("field"), globalAlpha: 0.8 });
      context.fillRect(-width * { left: 0, center: 0.5, right: 1 }[align], -size / 2, width, size - 1);
    }
    Object.assign(context, { fillStyle: this.variable(colour), globalAlpha: 1 });
    context.fillText(words, 0, 0);
    context.restore();
  }
}

const short = (number) => Math.round(number * 10) / 10;

export class SvgPen extends Pen {
  #parent;

  constructor(parent) {
    super();
    this.#parent = parent;
  }

  lines(lines, { colour, width = 1, dash = [], alpha = 1 }) {
    if (!lines.length) return;
    this.#add("path", {
      d: lines.map((line) => `M${line.map(short).join(" ")}`).join(""),
      fill: "none",
      stroke: this.variable(colour),
      "stroke-width": width,
      "stroke-dasharray": dash.join(" ") || null,
      "stroke-opacity": alpha,
      "stroke-linejoin": "bevel",
    });
  }

  box(x, y, width, height, { colour, alpha = 1 }) {
    this.#add("rect", { x, y, width, height, fill: this.variable(colour), "fill-opacity": alpha });
  }

  text(words, x, y, { colour = "ink", size = 12, bold, align = "center", angle = 0 }) {
    const attributes = {
      transform: `translate(${short(x)} ${short(y)}) rotate(${short((angle * 180) / Math.PI)})`,
      fill: this.variable(colour),
      "font-size": size,
      "font-weight": bold ? 700 : null,
      "text-anchor": { left: "start", center: "middle", right: "end" }[align],
      "dominant-baseline": "central",
    };
    this.#add("text", attributes, words);
  }

  #add(...element) {
    this.#parent.append(svg(...element));
  }
}
