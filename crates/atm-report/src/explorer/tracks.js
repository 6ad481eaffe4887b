// The geometry of tracks.

/**
 * Whether a leg leaves one side of a map of the Earth for the other.
 * @param {Place} from @param {Place} to @param {boolean} geographic
 */
function crossesSeam(from, to, geographic) {
  return geographic && Math.abs(to.x - from.x) > 180;
}

/** @param {Fix} from @param {Fix} to @param {number} share @returns {Fix} */
function fixBetween(from, to, share) {
  return {
    time: from.time + share * (to.time - from.time),
    x: from.x + share * (to.x - from.x),
    y: from.y + share * (to.y - from.y),
    level: from.level + share * (to.level - from.level),
  };
}

/**
 * @param {Track} track @param {number} time @param {boolean} geographic
 * @returns {Fix | undefined} Nothing before its start and after its end.
 */
function fixAt({ places }, time, geographic) {
  if (time < places[0].time || time > places[places.length - 1].time) return undefined;
  const next = places.findIndex((fix) => fix.time >= time);
  const to = places[next];
  if (to.time === time) return to;
  const from = places[next - 1];
  const share = (time - from.time) / (to.time - from.time);
  if (crossesSeam(from, to, geographic)) return share < 0.5 ? from : to;
  return fixBetween(from, to, share);
}

/**
 * The parts of a track between two flight levels.
 * @param {Track} track @param {number} lowest @param {number} highest @param {boolean} geographic
 * @returns {Fix[][]}
 */
function partsBetween({ places }, lowest, highest, geographic) {
  const parts = [];
  for (let at = 1; at < places.length; at++) {
    const from = places[at - 1];
    const to = places[at];
    const isOutside =
      Math.max(from.level, to.level) < lowest || Math.min(from.level, to.level) > highest;
    if (isOutside || crossesSeam(from, to, geographic)) continue;
    const cut = (fix) => {
      const level = clamp(fix.level, lowest, highest);
      if (level === fix.level) return fix;
      return fixBetween(from, to, (level - from.level) / (to.level - from.level));
    };
    const start = cut(from);
    if (parts.at(-1)?.at(-1) !== start) parts.push([start]);
    parts.at(-1).push(cut(to));
  }
  return parts;
}
