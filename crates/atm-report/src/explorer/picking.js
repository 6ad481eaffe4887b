// Finds what the reader has clicked on, or searches for.

const REACH_PIXELS = 8;

/**
 * @template {Place} Item
 * @param {Item[]} items @param {View} view @param {Place} pixel
 * @returns {Item | undefined} The nearest within reach; of equally near ones, the last.
 */
function nearest(items, view, pixel) {
  let best;
  let least = REACH_PIXELS;
  for (const item of items) {
    const pixels = Math.hypot(view.pixelX(item) - pixel.x, view.pixelY(item) - pixel.y);
    if (pixels > least) continue;
    best = item;
    least = pixels;
  }
  return best;
}

/**
 * By the parity of the edges to the east of the place.
 * @param {Volume} volume @param {Place} place
 */
function encloses(volume, { x, y }) {
  let isInside = false;
  for (const { places } of volume.rings) {
    places.forEach((to, at) => {
      const from = places.at(at - 1);
      if (from.y > y === to.y > y) return;
      const crossing = from.x + ((y - from.y) / (to.y - from.y)) * (to.x - from.x);
      if (crossing > x) isInside = !isInside;
    });
  }
  return isInside;
}

/**
 * The areas shown over a place: the closed ones, and then the sectors from the most overloaded.
 * @param {Choices} choices @param {Place} place @returns {Area[]}
 */
function areasAt(choices, place) {
  const isOver = (area) => choices.volumesOf(area).some((volume) => encloses(volume, place));
  const closed = choices.shows("closed") ? choices.map.closed.filter(isOver) : [];
  const sectors = choices.shows("sectors") ? choices.map.sectors.filter(isOver) : [];
  sectors.sort((a, b) => choices.loadOf(b).overload - choices.loadOf(a).overload);
  return [...closed, ...sectors];
}

/**
 * The flights whose names hold a text, in any case. One with just that name comes first.
 * @param {Flight[]} flights @param {string} text @returns {Flight[]}
 */
function flightsNamed(flights, text) {
  const wanted = text.toLowerCase();
  const found = flights.filter((flight) => flight.name.toLowerCase().includes(wanted));
  const isExact = (flight) => Number(flight.name.length === wanted.length);
  return found.sort((a, b) => isExact(b) - isExact(a));
}
