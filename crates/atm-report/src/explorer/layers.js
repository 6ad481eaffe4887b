// The layers that do not change with the time: areas, tracks, outlines and conflicts.
// Each is a generator that yields after a little drawing, so that `Backdrop` can pause it.

/** More tracks than this would be one grey patch. */
const MOST_TRACKS = 2000;

/** @template Item @param {Item[]} items @param {number} size @returns {Generator<Item[]>} */
function* batches(items, size) {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}

/** @param {Pen} pen @param {Choices} choices */
function* drawLayers(pen, choices) {
  const { map } = choices;
  drawGraticule(pen);
  if (choices.shows("sectors")) yield* drawSectors(pen, choices);
  if (choices.shows("closed")) yield* drawClosedAreas(pen, choices);
  if (choices.shows("tracks") && map.traffic) yield* drawTracks(pen, choices);
  yield* drawOutlines(pen, map.borders, COLOURS.border);
  yield* drawOutlines(pen, map.coasts, COLOURS.coast);
  yield* drawConflicts(pen, choices);
  for (const { name, places, colour, size, isSquare } of map.marks) {
    if (!choices.shows(name)) continue;
    for (const batch of batches(places.filter((place) => pen.view.holds(place)), 500)) {
      yield pen.dots(batch, colour, size, isSquare);
    }
  }
}

/** @param {Pen} pen */
function drawGraticule(pen) {
  const { left, right, bottom, top } = pen.view.box;
  const meridians = ticks(left, right, 8).map((x) => [{ x, y: bottom }, { x, y: top }]);
  const parallels = ticks(bottom, top, 6).map((y) => [{ x: left, y }, { x: right, y }]);
  pen.stroke([...meridians, ...parallels], { colour: COLOURS.grid });
}

/** @param {Pen} pen @param {Choices} choices */
function* drawSectors(pen, choices) {
  const { sectors, bands } = choices.map;
  const inView = (sector) => choices.volumesOf(sector).filter(({ box }) => pen.view.meets(box));
  if (choices.shows("loads")) {
    // Sectors lie above each other, so the fullest are drawn last. The last band has no capacity.
    const rank = (sector) => (choices.loadOf(sector).band + 1) % bands.length;
    for (const sector of [...sectors].sort((a, b) => rank(a) - rank(b))) {
      const { colour } = bands[choices.loadOf(sector).band];
      for (const volume of inView(sector)) yield pen.fill(volume, paler(colour), 1);
    }
  }
  const colour = choices.shows("loads") ? COLOURS.track : COLOURS.blue;
  for (const batch of batches(sectors.flatMap(inView), 10)) {
    yield batch.forEach((volume) => pen.outline(volume, { colour, width: 0.7, opacity: 0.35 }));
  }
}

/** Half way to white. @param {string} colour As `#rrggbb`. */
function paler(colour) {
  const channels = colour.match(/\w\w/g).map((digits) => (parseInt(digits, 16) + 255) >> 1);
  return `rgb(${channels})`;
}

/** @param {Pen} pen @param {Choices} choices */
function* drawClosedAreas(pen, choices) {
  for (const volume of choices.map.closed.flatMap((area) => choices.volumesOf(area))) {
    if (!pen.view.meets(volume.box)) continue;
    pen.fill(volume, COLOURS.purple, 0.45);
    yield pen.outline(volume, { colour: COLOURS.purple });
  }
}

/** @param {Pen} pen @param {Choices} choices */
function* drawTracks(pen, choices) {
  const { lowest, highest, map } = choices;
  const visible = [];
  for (const flights of batches(map.traffic.flights, 500)) {
    for (const track of flights.map((flight) => choices.trackOf(flight))) {
      if (!pen.view.meets(track.box)) continue;
      const parts = partsBetween(track, lowest, highest, map.geographic);
      if (parts.some((part) => reachesInto(pen.view, part))) visible.push(parts);
    }
    yield;
  }
  const stride = Math.ceil(visible.length / MOST_TRACKS);
  const drawn = visible.filter((_, index) => index % stride === 0);
  const isCrowded = drawn.length > 30;
  const opacity = clamp(200 / drawn.length, 0.3, 1);
  const stroke = { colour: COLOURS.track, width: isCrowded ? 0.5 : 1.5, opacity };
  for (const batch of batches(drawn, 25)) {
    yield batch.forEach((parts) => pen.stroke(parts, stroke));
  }
}

/** Whether the box of any leg meets the view. @param {View} view @param {Place[]} line */
function reachesInto(view, line) {
  return line.some((place, at) => at > 0 && view.meets(boxOf([line[at - 1], place])));
}

/** @param {Pen} pen @param {Line[]} lines @param {string} colour */
function* drawOutlines(pen, lines, colour) {
  for (const batch of batches(lines.filter(({ box }) => pen.view.meets(box)), 20)) {
    yield pen.stroke(batch.map((line) => line.places), { colour, width: 0.9 });
  }
}

/** @param {Pen} pen @param {Choices} choices */
function* drawConflicts(pen, choices) {
  const visible = choices.conflicts().filter((conflict) => pen.view.holds(conflict));
  for (const isPlanned of [false, true]) {
    const conflicts = visible.filter((conflict) => conflict.isPlanned === isPlanned);
    const size = clamp(170 / Math.sqrt(conflicts.length), 1.6, 8);
    for (const batch of batches(conflicts, 500)) {
      yield pen.dots(batch, isPlanned ? COLOURS.vermilion : COLOURS.orange, size);
    }
  }
}
