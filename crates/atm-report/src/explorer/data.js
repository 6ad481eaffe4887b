// Reads the JSON of a map. Places are longitude and latitude in degrees, or east and north in NM.
// Times are seconds since `Traffic.start`, and levels are hundreds of feet.

/**
 * @typedef {{x: number, y: number}} Place
 * @typedef {{left: number, right: number, bottom: number, top: number}} Box
 * @typedef {{places: Place[], box: Box}} Line
 * @typedef {Place & {time: number, level: number}} Fix
 * @typedef {{places: Fix[], box: Box}} Track
 * @typedef {{shift: number, extraTime: number, extraMiles: number, levelFeet: number}} Change
 * @typedef {{name: string, filed: Track, planned: Track, change?: Change}} Flight
 *
 * @typedef {object} Conflict One episode, at its closest approach.
 * @property {number} x
 * @property {number} y
 * @property {number} time
 * @property {number} start
 * @property {number} end
 * @property {Flight[]} flights
 * @property {number[]} levels Of each flight.
 * @property {number} miles The horizontal distance.
 * @property {number} feet The vertical distance.
 * @property {number} lag The seconds between the two flights' times, under a time buffer.
 * @property {Flight} [leader] The flight whose wake the other is in.
 * @property {boolean} isPlanned Whether it is a conflict of the plan.
 * @property {boolean} isLeft Whether the pair has any conflict in the plan.
 * @property {{filed: string, planned?: string}} encounters For `readEncounter`.
 *
 * @typedef {object} Traffic
 * @property {number} start In seconds since 1970, or as the file counts them.
 * @property {number} span
 * @property {boolean} isSample
 * @property {boolean} hasPlan
 * @property {Flight[]} flights
 * @property {Conflict[]} conflicts
 *
 * @typedef {object} Load
 * @property {number} band The index of its colour in `MapData.bands`.
 * @property {number} overload
 * @property {number} length Of a window, in seconds.
 * @property {number} merged Each of the windows is the worst of so many.
 * @property {string} windows For `readWindows`.
 *
 * @typedef {{lower: number, upper: number, isTimed: boolean, rings: Line[], box: Box}} Volume
 * @typedef {{name: string, volumes: Volume[], filed?: Load, planned?: Load}} Area
 * @typedef {{name: string, colour: string, size: number, isSquare: boolean, places: Place[]}} Marks
 *
 * @typedef {object} MapData
 * @property {string} title
 * @property {boolean} geographic
 * @property {Box} view What is shown first.
 * @property {Box} extent What holds all places.
 * @property {Line[]} coasts
 * @property {Line[]} borders
 * @property {Marks[]} marks
 * @property {Traffic} [traffic]
 * @property {Area[]} sectors
 * @property {Area[]} closed
 * @property {boolean} lacksAreas Whether the areas are a sample.
 * @property {{name: string, colour: string}[]} bands
 */

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const DIGIT_VALUES = new Uint8Array(128);
[...DIGITS].forEach((digit, value) => (DIGIT_VALUES[digit.charCodeAt(0)] = value));

/**
 * Reads a table of `packed.rs`.
 * @template Row
 * @param {string} text
 * @param {number} columns
 * @param {(cells: number[], index: number) => Row} readRow It must not keep `cells`.
 * @returns {Row[]}
 */
function unpack(text, columns, readRow) {
  const rows = [];
  const cells = new Array(columns).fill(0);
  let column = 0;
  let folded = 0;
  let weight = 1;
  for (let at = 0; at < text.length; at++) {
    const digit = DIGIT_VALUES[text.charCodeAt(at)];
    folded += weight * (digit % 32);
    weight *= 32;
    if (digit >= 32) continue;
    cells[column] += folded % 2 ? -(folded + 1) / 2 : folded / 2;
    folded = 0;
    weight = 1;
    column = (column + 1) % columns;
    if (column === 0) rows.push(readRow(cells, rows.length));
  }
  return rows;
}

/** @param {Place[]} places @returns {Box} */
function boxOf(places) {
  const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const { x, y } of places) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.bottom = Math.min(box.bottom, y);
    box.top = Math.max(box.top, y);
  }
  return box;
}

/** @param {string} text @param {number} unit @returns {Line} */
function readLine(text, unit) {
  const places = unpack(text, 2, ([x, y]) => ({ x: x * unit, y: y * unit }));
  return { places, box: boxOf(places) };
}

/** @param {string} text @param {number} unit @returns {Track} */
function readTrack(text, unit) {
  const readFix = ([time, x, y, level]) => ({ time, x: x * unit, y: y * unit, level });
  const places = unpack(text, 4, readFix);
  return { places, box: boxOf(places) };
}

/** @param {any} json @param {number} unit @returns {Flight[]} */
function readFlights(json, unit) {
  const readChange = ([shift, extraTime, tenths, levelFeet]) => {
    return { shift, extraTime, extraMiles: tenths / 10, levelFeet };
  };
  return json.names.map((name, index) => {
    const filed = readTrack(json.tracks.filed[index], unit);
    const [change] = unpack(json.tracks.changes[index] ?? "", 4, readChange);
    let planned = filed;
    if (json.tracks.planned[index]) {
      planned = readTrack(json.tracks.planned[index], unit);
    } else if (change) {
      const shifted = ({ time, x, y, level }) => ({ time: time + change.shift, x, y, level });
      planned = { places: filed.places.map(shifted), box: filed.box };
    }
    return { name, filed, planned, change };
  });
}

/** @param {any} json @param {number} unit @param {Flight[]} flights @returns {Conflict[]} */
function readConflicts(json, unit, flights) {
  return unpack(json.conflicts, 15, (cells, index) => {
    const [a, b, time, toStart, toEnd, x, y, levelA, levelB, ...rest] = cells;
    const [hundredths, feet, lag, leader, isPlanned, isLeft] = rest;
    const pair = [flights[a], flights[b]];
    return {
      x: x * unit,
      y: y * unit,
      time,
      start: time + toStart,
      end: time + toEnd,
      flights: pair,
      levels: [levelA, levelB],
      miles: hundredths / 100,
      feet,
      lag,
      leader: leader ? pair[leader - 1] : undefined,
      isPlanned: isPlanned === 1,
      isLeft: isLeft === 1,
      encounters: { filed: json.encountersFiled[index], planned: json.encountersPlanned?.[index] },
    };
  });
}

/**
 * Where the second flight of a conflict is from the first, in NM and feet.
 * @param {string} text
 * @returns {{time: number, east: number, north: number, up: number}[]} Times count from the
 *   conflict's closest approach.
 */
function readEncounter(text) {
  return unpack(text, 4, ([time, east, north, up]) => {
    return { time, east: east / 100, north: north / 100, up: up * 10 };
  });
}

/**
 * @param {Load} load
 * @returns {{start: number, entries: number, capacity: number, occupancy: number}[]} Starts count
 *   from 1970. The capacity is NaN where there is none.
 */
function readWindows(load) {
  return unpack(load.windows, 4, ([start, entries, capacity, occupancy]) => {
    return { start, entries, capacity: capacity < 0 ? NaN : capacity, occupancy };
  });
}

/** @param {any} json @param {number} unit @returns {Traffic} */
function readTraffic(json, unit) {
  const { start, span, isSample, hasPlan } = json;
  const flights = readFlights(json, unit);
  return { start, span, isSample, hasPlan, flights, conflicts: readConflicts(json, unit, flights) };
}

/** @param {any} json @param {number} unit @returns {Area} */
function readArea(json, unit) {
  const readVolume = (volume) => {
    const rings = volume.rings.map((ring) => readLine(ring, unit));
    return { ...volume, rings, box: rings[0].box };
  };
  return { ...json, volumes: json.volumes.map(readVolume) };
}

/** @param {any} json @returns {MapData} */
function readMap(json) {
  const { unit, outlines, airspace, traffic } = json;
  const readBox = ([[left, right], [bottom, top]]) => ({ left, right, bottom, top });
  const readOutlines = (lines = []) => lines.map((line) => readLine(line, outlines.unit));
  const readAreas = (areas = []) => areas.map((area) => readArea(area, unit));
  return {
    title: json.title,
    geographic: json.geographic,
    view: readBox(json.view),
    extent: readBox(json.extent),
    coasts: readOutlines(outlines?.coasts),
    borders: readOutlines(outlines?.borders),
    marks: json.marks.map((marks) => ({ ...marks, places: readLine(marks.places, unit).places })),
    traffic: traffic && readTraffic(traffic, unit),
    sectors: readAreas(airspace?.sectors),
    closed: readAreas(airspace?.closed),
    lacksAreas: airspace?.isSample ?? false,
    bands: airspace?.bands ?? [],
  };
}
