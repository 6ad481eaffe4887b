// The details of a sector, and of a closed area.

const DAY_S = 86400;

/** @param {Area} area */
function describeLevels({ volumes }) {
  const lower = volumes.reduce((least, volume) => Math.min(least, volume.lower), Infinity);
  const upper = volumes.reduce((most, volume) => Math.max(most, volume.upper), -Infinity);
  return `${lower < -999 ? "ground" : flightLevel(lower)} to ${upper > 999 ? "unlimited" : flightLevel(upper)}`;
}

/** @param {string} which @param {Load} load */
function describeLoad(which, load) {
  const windows = readWindows(load);
  if (windows.length === 0) return `${which}: no flight enters.`;
  const { start, entries, capacity } = windows.reduce((a, b) => (b.entries > a.entries ? b : a));
  const count = `${entries} ${entries === 1 ? "entry" : "entries"}`;
  const limit = Number.isNaN(capacity) ? "no capacity" : `a capacity of ${capacity}`;
  const busiest = `${count} in ${load.length / 60} min from ${utc(start)}`;
  return `${which}: at most ${busiest}, with ${limit}. The overload is ${load.overload}.`;
}

/**
 * One figure of each window. A line breaks where there is no traffic, or no capacity.
 * @param {Load} load @param {string} field @param {number} midnight @returns {Place[][]}
 */
function loadLines(load, field, midnight) {
  const lines = [];
  let end = -Infinity;
  for (const window of readWindows(load)) {
    if (Number.isNaN(window[field])) continue;
    if (window.start > end) lines.push([]);
    lines.at(-1).push({ x: (window.start - midnight) / 3600, y: window[field] });
    end = window.start + load.length * (2 * load.merged - 1);
  }
  return lines;
}

/** @param {Area} sector @returns {Node[]} */
function sectorLoad({ filed, planned }) {
  const [first] = [filed, planned].flatMap((load) => (load ? readWindows(load) : []));
  const midnight = DAY_S * Math.floor(first.start / DAY_S);
  const curve = (name, colour, load, field) => {
    return { name, colour, lines: loadLines(load, field, midnight) };
  };
  const curves = [
    { ...curve("capacity", COLOURS.black, filed, "capacity"), isDashed: true },
    curve("entries as filed", COLOURS.vermilion, filed, "entries"),
    planned
      ? curve("as planned", COLOURS.blue, planned, "entries")
      : curve("peak occupancy", COLOURS.green, filed, "occupancy"),
  ];
  const nodes = [element("p", describeLoad("As filed", filed))];
  if (planned) nodes.push(element("p", describeLoad("As planned", planned)));
  nodes.push(drawPlot({ title: "Flights", axis: "start of the window, hours UTC", curves }));
  if (filed.merged > 1) nodes.push(element("p", `The worst of every ${filed.merged} windows.`));
  return nodes;
}

/**
 * @param {Area} area
 * @param {Area[]} stack All areas over the place of the click.
 * @param {(area: Area) => void} show
 * @returns {Node[]}
 */
function areaDetails(area, stack, show) {
  const title = (one) => `${one.filed ? "Sector" : "Closed area"} ${one.name}`;
  const nodes = [element("h3", title(area)), element("p", describeLevels(area))];
  if (area.filed) {
    nodes.push(...sectorLoad(area));
  } else {
    const isTimed = area.volumes.some((volume) => volume.isTimed);
    nodes.push(element("p", isTimed ? "It is closed at certain times." : "It is always closed."));
  }
  const others = stack.filter((other) => other !== area);
  if (others.length > 0) nodes.push(element("p", "Also over this place:"));
  const areaButton = (other) => {
    return button(() => show(other), `${title(other)}, ${describeLevels(other)}`);
  };
  return [...nodes, ...listed(others, areaButton)];
}
