// What the reader has chosen to see, and the part of the data that this leaves.

/** @typedef {{flight?: Flight, conflict?: Conflict, area?: Area}} Selection */

class Choices {
  lowest = -Infinity;
  highest = Infinity;
  /** @type {Selection} */
  selection = {};
  /** The names of the layers that are switched off. @type {Set<string>} */
  hidden = new Set();

  /** @param {MapData} map */
  constructor(map) {
    this.map = map;
    this.hasPlan = map.traffic?.hasPlan ?? map.sectors.some((sector) => sector.planned);
    // The title of a map of sectors says that it shows the loads as filed.
    this.isPlanned = this.hasPlan && Boolean(map.traffic);
    this.time = Math.round((map.traffic?.span ?? 0) / 2);
    if (map.traffic) this.hidden.add("loads");
  }

  /** @param {string} layer */
  shows(layer) {
    return !this.hidden.has(layer);
  }

  /** @param {number} level */
  holdsLevel(level) {
    const nearest = Math.round(level);
    return this.lowest <= nearest && nearest <= this.highest;
  }

  /** @param {Flight} flight @returns {Track} */
  trackOf(flight) {
    return this.isPlanned ? flight.planned : flight.filed;
  }

  /** @param {Area} sector @returns {Load} */
  loadOf(sector) {
    return (this.isPlanned && sector.planned) || sector.filed;
  }

  /** A volume ends just below its upper level. @param {Area} area @returns {Volume[]} */
  volumesOf(area) {
    return area.volumes.filter(({ lower, upper }) => lower <= this.highest && upper > this.lowest);
  }

  /** The plan's map also has the conflicts that the plan removed. @returns {Conflict[]} */
  conflicts() {
    if (!this.map.traffic || !this.shows("conflicts")) return [];
    return this.map.traffic.conflicts.filter(({ isPlanned, levels }) => {
      return (this.isPlanned || !isPlanned) && levels.some((level) => this.holdsLevel(level));
    });
  }

  /** @returns {{aircraft: (Fix & {flight: Flight})[], conflicts: Conflict[]}} At `time`. */
  moment() {
    const aircraft = [];
    for (const flight of this.map.traffic?.flights ?? []) {
      const fix = fixAt(this.trackOf(flight), this.time, this.map.geographic);
      if (fix && this.holdsLevel(fix.level)) aircraft.push({ ...fix, flight });
    }
    const conflicts = (this.map.traffic?.conflicts ?? []).filter((conflict) => {
      const isNow = conflict.start <= this.time && this.time <= conflict.end;
      const isShown = conflict.isPlanned === this.isPlanned;
      return isNow && isShown && conflict.levels.some((level) => this.holdsLevel(level));
    });
    return { aircraft, conflicts };
  }
}
