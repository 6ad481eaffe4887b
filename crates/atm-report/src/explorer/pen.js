// Draws places of the map on a canvas.

/** Okabe and Ito's colours, and greys for the ground. */
const COLOURS = {
  blue: "#0072b2",
  vermilion: "#d55e00",
  green: "#009e73",
  purple: "#cc79a7",
  orange: "#e69f00",
  black: "#000000",
  track: "#888888",
  coast: "#46606f",
  border: "#9aa5ad",
  grid: "#e3e3e3",
};

/** @typedef {{colour: string, width?: number, opacity?: number, dashes?: number[]}} Stroke */

class Pen {
  /**
   * Clears the canvas, at the size of the view.
   * @param {HTMLCanvasElement} canvas @param {View} view
   */
  constructor(canvas, view) {
    const density = Math.min(devicePixelRatio, 2);
    const width = Math.max(Math.round(view.size.width * density), 1);
    const height = Math.max(Math.round(view.size.height * density), 1);
    if (canvas.width !== width) canvas.width = width;
    if (canvas.height !== height) canvas.height = height;
    this.view = view;
    this.context = canvas.getContext("2d");
    this.context.setTransform(density, 0, 0, density, 0, 0);
    this.context.fillStyle = "white";
    this.context.fillRect(0, 0, width / density, height / density);
    this.context.font = "11px sans-serif";
  }

  /** @param {Place[][]} lines @param {Stroke} stroke */
  stroke(lines, { colour, width = 1, opacity = 1, dashes = [] }) {
    const { context } = this;
    this.trace(lines);
    context.strokeStyle = colour;
    context.lineWidth = width;
    context.lineJoin = "round";
    context.globalAlpha = opacity;
    context.setLineDash(dashes);
    context.stroke();
    context.setLineDash([]);
    context.globalAlpha = 1;
  }

  /** @param {Volume} volume @param {string} colour @param {number} opacity */
  fill(volume, colour, opacity) {
    const { context } = this;
    this.trace(volume.rings.map((ring) => ring.places));
    context.fillStyle = colour;
    context.globalAlpha = opacity;
    context.fill("evenodd");
    context.globalAlpha = 1;
  }

  /** @param {Volume} volume @param {Stroke} stroke */
  outline(volume, stroke) {
    this.stroke(volume.rings.map((ring) => ring.places), stroke);
  }

  /**
   * Small dots are squares, which look the same and are much faster.
   * @param {Place[]} places @param {string} colour @param {number} size @param {boolean} isSquare
   */
  dots(places, colour, size, isSquare = size <= 3) {
    const { context, view } = this;
    context.fillStyle = colour;
    for (const place of places) {
      const x = view.pixelX(place);
      const y = view.pixelY(place);
      if (isSquare) {
        context.fillRect(x - size / 2, y - size / 2, size, size);
      } else {
        context.beginPath();
        context.arc(x, y, size / 2, 0, 2 * Math.PI);
        context.fill();
      }
    }
  }

  /**
   * Text on a white halo, from a pixel.
   * @param {string} text @param {number} x @param {number} y
   */
  label(text, x, y, colour = "#333333") {
    const { context } = this;
    context.strokeStyle = "white";
    context.lineWidth = 3;
    context.strokeText(text, x, y);
    context.fillStyle = colour;
    context.fillText(text, x, y);
  }

  /** Leaves out a point within a pixel of the one before. @param {Place[][]} lines */
  trace(lines) {
    const { context, view } = this;
    context.beginPath();
    for (const line of lines) {
      let lastX = view.pixelX(line[0]);
      let lastY = view.pixelY(line[0]);
      context.moveTo(lastX, lastY);
      for (let at = 1; at < line.length; at++) {
        const x = view.pixelX(line[at]);
        const y = view.pixelY(line[at]);
        if (at < line.length - 1 && Math.abs(x - lastX) + Math.abs(y - lastY) < 1) continue;
        context.lineTo(x, y);
        lastX = x;
        lastY = y;
      }
    }
  }
}
