// A small line chart, for the details beside the map.

const PLOT = { width: 340, height: 160, left: 42, right: 330, top: 20, bottom: 126 };

/**
 * @typedef {object} Plot
 * @property {string} title It names the y axis, which starts at zero.
 * @property {string} axis It names the x axis.
 * @property {{name: string, colour: string, isDashed?: boolean, lines: Place[][]}[]} curves
 * @property {number} [ceiling] The top of the y axis, if that is not the top of the curves.
 * @property {{from: number, to: number}} [shaded] A range of x.
 */

/** @param {Plot} plot @returns {HTMLElement} */
function drawPlot({ title, axis, curves, ceiling, shaded }) {
  const box = boxOf(curves.flatMap((curve) => curve.lines.flat()));
  if (box.left > box.right) return element("div");
  const span = box.right - box.left || 1;
  const highest = 1.05 * (ceiling ?? Math.max(box.top, 1));
  const pixelX = (x) => PLOT.left + ((x - box.left) / span) * (PLOT.right - PLOT.left);
  const pixelY = (y) => PLOT.bottom - (y / highest) * (PLOT.bottom - PLOT.top);
  const text = (words, x, y, anchor) => svgElement("text", { x, y, "text-anchor": anchor }, words);
  const gridLine = (d) => svgElement("path", { d, stroke: COLOURS.grid });

  const svg = svgElement("svg", { viewBox: `0 0 ${PLOT.width} ${PLOT.height}`, "font-size": 11 });
  svg.append(text(title, 0, 12, "start"));
  svg.append(text(axis, (PLOT.left + PLOT.right) / 2, PLOT.height - 4, "middle"));
  for (const x of ticks(box.left, box.left + span, 7)) {
    svg.append(gridLine(`M${pixelX(x)} ${PLOT.top}V${PLOT.bottom}`));
    svg.append(text(String(x), pixelX(x), PLOT.bottom + 13, "middle"));
  }
  for (const y of ticks(0, highest, 5)) {
    svg.append(gridLine(`M${PLOT.left} ${pixelY(y)}H${PLOT.right}`));
    svg.append(text(String(y), PLOT.left - 4, pixelY(y) + 4, "end"));
  }

  // An inner SVG cuts off what is outside it.
  const width = PLOT.right - PLOT.left + 4;
  const height = PLOT.bottom - PLOT.top + 2;
  const frame = { x: PLOT.left - 2, y: PLOT.top, width, height };
  const inside = svgElement("svg", { ...frame, viewBox: Object.values(frame).join(" ") });
  svg.append(inside);
  if (shaded) {
    const d = `M${pixelX(shaded.from)} ${PLOT.top}H${pixelX(shaded.to) + 1}V${PLOT.bottom}`;
    const fill = { fill: COLOURS.orange, opacity: 0.3 };
    inside.append(svgElement("path", { d: `${d}H${pixelX(shaded.from)}`, ...fill }));
  }
  for (const { colour, isDashed, lines } of curves) {
    const pixels = ({ x, y }) => `${pixelX(x).toFixed(1)} ${pixelY(y).toFixed(1)}`;
    const d = lines.map((line) => `M${line.map(pixels).join("L")}h.01`).join("");
    const stroke = { stroke: colour, "stroke-width": 1.8, "stroke-linecap": "round" };
    const dashes = { "stroke-dasharray": isDashed ? "4 4" : "none" };
    inside.append(svgElement("path", { d, fill: "none", ...stroke, ...dashes }));
  }
  const drawn = curves.filter((curve) => curve.lines.length > 0);
  return element("div", svg, ...drawn.flatMap(({ colour, name }) => [colourKey(colour), name]));
}
