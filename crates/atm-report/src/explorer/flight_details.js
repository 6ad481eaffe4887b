// The details of a flight, of a conflict, and of a search.

const MOST_LISTED = 30;
const CURVE_STEPS = 40;

/** @typedef {(selection: Selection) => void} Select */

/** @param {Change | undefined} change */
function describeChange(change) {
  if (!change) return "not changed";
  const parts = [];
  const add = (amount, unit, more, less) => {
    const size = Number(Math.abs(amount).toFixed(1));
    if (size > 0) parts.push(`${size} ${unit} ${amount > 0 ? more : less}`);
  };
  const addTime = (seconds, more, less) => {
    if (Math.abs(seconds) < 60) add(seconds, "s", more, less);
    else add(seconds / 60, "min", more, less);
  };
  addTime(change.shift, "later", "earlier");
  add(change.extraMiles, "NM", "longer route", "shorter route");
  add(change.levelFeet, "ft", "higher", "lower");
  addTime(change.extraTime, "more in the air", "less in the air");
  return parts.join(", ") || "changed on the way, with the same times, length and highest level";
}

/**
 * Buttons for the first items.
 * @template Item @param {Item[]} items @param {(item: Item) => Node} make
 */
function listed(items, make) {
  const rest = items.length - MOST_LISTED;
  const more = rest > 0 ? [element("p", `and ${rest} more`)] : [];
  return [...items.slice(0, MOST_LISTED).map(make), ...more];
}

/** @param {MapData} map @param {Flight[]} found @param {Select} select @returns {Node[]} */
function searchDetails(map, found, select) {
  const where = map.traffic.isSample ? " in this page's sample" : "";
  return [
    element("h3", `${counted(found.length, "flight")} found${where}`),
    ...listed(found, (flight) => button(() => select({ flight }), flight.name)),
  ];
}

/** @param {MapData} map @param {Flight} flight @param {Select} select @returns {Node[]} */
function flightDetails(map, flight, select) {
  const { places } = flight.filed;
  const times = `${clock(map, places[0].time)} to ${clock(map, places.at(-1).time)}`;
  const nodes = [element("h3", `Flight ${flight.name}`), element("p", `Filed from ${times}.`)];
  if (map.traffic.hasPlan) nodes.push(element("p", `Plan: ${describeChange(flight.change)}.`));
  const conflicts = map.traffic.conflicts.filter(({ flights }) => flights.includes(flight));
  conflicts.sort((a, b) => a.time - b.time);
  const conflictButton = (conflict) => {
    const other = conflict.flights.find((one) => one !== flight);
    const which = conflict.isPlanned ? "Conflict in the plan" : "Conflict";
    const text = `${which} with ${other.name} at ${clock(map, conflict.time)}`;
    return button(() => select({ conflict }), text);
  };
  return [...nodes, ...listed(conflicts, conflictButton)];
}

/**
 * The distances of a pair, against minutes. The offset is linear between its points, and the
 * horizontal distance is least where the offset is perpendicular to its motion.
 * @param {string} encounter @returns {{minutes: number, miles: number, feet: number}[]}
 */
function distances(encounter) {
  const offsets = readEncounter(encounter);
  return offsets.flatMap((to, at) => {
    const from = offsets[Math.max(at - 1, 0)];
    const east = to.east - from.east;
    const north = to.north - from.north;
    const closest = -(from.east * east + from.north * north) / (east ** 2 + north ** 2) || 0;
    const shares = Array.from({ length: CURVE_STEPS }, (_, step) => (step + 1) / CURVE_STEPS);
    const sameLevel = from.up / (from.up - to.up) || 0;
    shares.push(clamp(closest, 0, 1), clamp(sameLevel, 0, 1));
    return shares.sort((a, b) => a - b).map((share) => ({
      minutes: (from.time + share * (to.time - from.time)) / 60,
      miles: Math.hypot(from.east + share * east, from.north + share * north),
      feet: Math.abs(from.up + share * (to.up - from.up)),
    }));
  });
}

/** @param {MapData} map @param {Conflict} conflict */
function describeConflict(map, { start, end, miles, feet, leader, lag, isPlanned }) {
  const which = isPlanned ? "As planned" : "As filed";
  const sentences = [
    `${which}, separation is lost for ${end - start} s from ${clock(map, start)}.`,
    `At its worst, they are ${miles.toFixed(2)} NM and ${feet} ft apart.`,
  ];
  if (leader) sentences.push(`The other flight is in the wake of ${leader.name}.`);
  if (lag > 0) sentences.push(`That compares their places at times ${lag} s apart.`);
  return sentences.join(" ");
}

/** @param {Conflict} conflict @param {ReturnType<distances>} planned */
function describeOutcome(conflict, planned) {
  if (conflict.isLeft) return "The pair is in conflict in the plan.";
  if (planned.length === 0) return "As planned, they are not both in the air around this time.";
  const { miles, feet } = planned.reduce((a, b) => (b.miles < a.miles ? b : a));
  const apart = `${miles.toFixed(1)} NM and ${10 * Math.round(feet / 10)} ft apart`;
  return `As planned, they are about ${apart} at closest around this time.`;
}

/** @param {MapData} map @param {Conflict} conflict @param {Select} select @returns {Node[]} */
function conflictDetails(map, conflict, select) {
  const { hasPlan } = map.traffic;
  const filed = distances(conflict.encounters.filed);
  const planned = distances(conflict.encounters.planned ?? "");
  const flightButton = (flight, number) => {
    const change = hasPlan ? `; plan: ${describeChange(flight.change)}` : "";
    const text = `${flight.name} at ${flightLevel(conflict.levels[number])}${change}`;
    return button(() => select({ flight }), colourKey(FLIGHT_COLOURS[number]), text);
  };
  const minutesTo = (time) => (time - conflict.time) / 60;
  const plot = (title, field, leastCeiling) => {
    const lines = (all) => (all.length ? [all.map((at) => ({ x: at.minutes, y: at[field] }))] : []);
    const least = (all) => (all.length ? Math.min(...all.map((at) => at[field])) : 0);
    return drawPlot({
      title,
      axis: "minutes from the worst moment",
      curves: [
        { name: "as filed", colour: COLOURS.vermilion, lines: lines(filed) },
        { name: "as planned", colour: COLOURS.blue, lines: lines(planned) },
      ],
      ceiling: Math.max(leastCeiling, 2 * least(filed), 2 * least(planned)),
      shaded: { from: minutesTo(conflict.start), to: minutesTo(conflict.end) },
    });
  };
  return [
    element("h3", "Conflict"),
    ...conflict.flights.map(flightButton),
    element("p", describeConflict(map, conflict)),
    ...(hasPlan ? [element("p", describeOutcome(conflict, planned))] : []),
    plot("Horizontal distance, NM", "miles", 30),
    plot("Vertical distance, ft", "feet", 4000),
  ];
}
