// What is drawn afresh in every frame: the aircraft, the selection, and the coordinates.

/** Of the first and the second flight of a conflict. */
const FLIGHT_COLOURS = [COLOURS.blue, COLOURS.green];

/** @param {Pen} pen @param {Choices} choices @param {ReturnType<Choices["moment"]>} moment */
function drawOverlay(pen, choices, moment) {
  if (choices.shows("aircraft")) {
    const aircraft = moment.aircraft.filter((fix) => pen.view.holds(fix));
    const isCrowded = aircraft.length > 300;
    pen.dots(aircraft, COLOURS.blue, isCrowded ? 2 : 6);
    pen.dots(moment.conflicts, COLOURS.black, isCrowded ? 5 : 10);
  }
  const { flight, conflict, area } = choices.selection;
  for (const volume of area?.volumes ?? []) {
    pen.outline(volume, { colour: COLOURS.black, width: 2 });
  }
  if (conflict) {
    pen.dots([conflict], COLOURS.black, 15);
    pen.dots([conflict], conflict.isPlanned ? COLOURS.vermilion : COLOURS.orange, 10);
  }
  const flights = conflict?.flights ?? (flight ? [flight] : []);
  flights.forEach((one, number) => drawSelectedFlight(pen, choices, one, number));
  drawCoordinates(pen);
}

/**
 * A changed flight has its filed track dashed.
 * @param {Pen} pen @param {Choices} choices @param {Flight} flight @param {number} number
 */
function drawSelectedFlight(pen, choices, flight, number) {
  const { geographic } = choices.map;
  const colour = FLIGHT_COLOURS[number];
  const whole = (track) => partsBetween(track, -Infinity, Infinity, geographic);
  if (flight.change) pen.stroke(whole(flight.filed), { colour, width: 1.5, dashes: [6, 4] });
  pen.stroke(whole(flight.planned), { colour, width: 2.5 });
  const fix = fixAt(choices.trackOf(flight), choices.time, geographic);
  if (!fix) return;
  pen.dots([fix], "white", 13);
  pen.dots([fix], colour, 9);
  // The labels of a pair go above and below, since the flights are close.
  const y = pen.view.pixelY(fix) + (number === 0 ? -10 : 18);
  pen.label(`${flight.name} ${flightLevel(fix.level)}`, pen.view.pixelX(fix) + 9, y, colour);
}

/** @param {Pen} pen */
function drawCoordinates(pen) {
  const { view } = pen;
  const { geographic } = view.map;
  const { left, right, bottom, top } = view.box;
  const degrees = (value, positive, negative) => {
    return `${Number(Math.abs(value).toFixed(6))}°${value < 0 ? negative : positive}`;
  };
  for (const x of ticks(left, right, 8)) {
    const longitude = x - 360 * Math.ceil((x - 180) / 360);
    const text = geographic ? degrees(longitude, "E", "W") : `${x} NM`;
    pen.label(text, view.pixelX({ x, y: bottom }) + 2, view.size.height - 4);
  }
  for (const y of ticks(bottom, top, 6)) {
    if (geographic && Math.abs(y) > 90) continue;
    const text = geographic ? degrees(y, "N", "S") : `${y} NM`;
    pen.label(text, 3, view.pixelY({ x: left, y }) - 3);
  }
}
