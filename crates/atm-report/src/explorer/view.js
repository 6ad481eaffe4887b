// Which part of the map is on the canvas.

const NM_PER_DEGREE = 60;
const MOST_ZOOM = 400;

/** @param {number} value @param {number} least @param {number} most */
function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

/**
 * One, two or five times a power of ten, which cuts a span into at most so many parts.
 * @param {number} span @param {number} parts
 */
function roundStep(span, parts) {
  const power = 10 ** Math.floor(Math.log10(span / parts));
  return power * ([1, 2, 5].find((times) => times * power * parts >= span) ?? 10);
}

/**
 * Round values between two others, at most so many steps apart.
 * @param {number} low @param {number} high @param {number} parts @returns {number[]}
 */
function ticks(low, high, parts) {
  const step = roundStep(high - low, parts);
  const first = Math.ceil(low / step);
  const values = Array.from({ length: parts + 1 }, (_, index) => (first + index) * step);
  return values.filter((value) => value <= high).map((value) => Number(value.toPrecision(12)));
}

/**
 * A view never changes: moving gives a new one. On the Earth it is an equirectangular projection
 * that is true at the latitude of its centre, so shapes are right wherever the reader zooms in.
 */
class View {
  /**
   * @param {MapData} map
   * @param {{width: number, height: number}} size In CSS pixels.
   * @param {Place} centre
   * @param {number} scale Pixels to one unit of y.
   */
  constructor(map, size, centre, scale) {
    this.map = map;
    this.size = size;
    this.centre = centre;
    this.scale = scale;
    this.scaleX = scale * View.aspect(map, centre.y);
    const corner = this.placeAt({ x: 0, y: 0 });
    const opposite = this.placeAt({ x: size.width, y: size.height });
    this.box = boxOf([corner, opposite]);
  }

  /** How long one unit of x is against one of y. @param {MapData} map @param {number} y */
  static aspect(map, y) {
    return map.geographic ? Math.max(Math.cos((y * Math.PI) / 180), 0.05) : 1;
  }

  /** @param {MapData} map @param {{width: number, height: number}} size @param {Box} box */
  static fitting(map, size, box) {
    const centre = { x: (box.left + box.right) / 2, y: (box.bottom + box.top) / 2 };
    const width = (box.right - box.left) * View.aspect(map, centre.y);
    const scale = Math.min(size.width / width, size.height / (box.top - box.bottom));
    return new View(map, size, centre, Math.min(scale, View.largestScale(map, size)));
  }

  /** @param {MapData} map @param {{height: number}} size */
  static largestScale(map, size) {
    return (MOST_ZOOM * size.height) / (map.view.top - map.view.bottom);
  }

  /** @param {Place} place */
  pixelX(place) {
    return this.size.width / 2 + (place.x - this.centre.x) * this.scaleX;
  }

  /** @param {Place} place */
  pixelY(place) {
    return this.size.height / 2 - (place.y - this.centre.y) * this.scale;
  }

  /** @param {Place} pixel @returns {Place} */
  placeAt(pixel) {
    return {
      x: this.centre.x + (pixel.x - this.size.width / 2) / this.scaleX,
      y: this.centre.y - (pixel.y - this.size.height / 2) / this.scale,
    };
  }

  /** @param {Box} box */
  meets({ left, right, bottom, top }) {
    const own = this.box;
    return left <= own.right && right >= own.left && bottom <= own.top && top >= own.bottom;
  }

  /** @param {Place} place */
  holds({ x, y }) {
    const own = this.box;
    return own.left <= x && x <= own.right && own.bottom <= y && y <= own.top;
  }

  /**
   * Zooms by a factor, and takes what is at one pixel to another. The centre stays on the map.
   * @param {Place} from @param {Place} to @param {number} factor @returns {View}
   */
  moved(from, to, factor) {
    const { map, size } = this;
    const { left, right, bottom, top } = map.extent;
    const smallest = 0.7 * View.fitting(map, size, map.extent).scale;
    const scale = clamp(this.scale * factor, smallest, View.largestScale(map, size));
    const place = this.placeAt(from);
    const y = clamp(place.y + (to.y - size.height / 2) / scale, bottom, top);
    const scaleX = scale * View.aspect(map, y);
    const x = clamp(place.x - (to.x - size.width / 2) / scaleX, left, right);
    return new View(map, size, { x, y }, scale);
  }

  /** Zooms about the centre. @param {number} factor */
  zoomed(factor) {
    const middle = { x: this.size.width / 2, y: this.size.height / 2 };
    return this.moved(middle, middle, factor);
  }

  /** A round distance at the centre, and its length. */
  scaleBar() {
    const pixelsPerMile = this.scale / (this.map.geographic ? NM_PER_DEGREE : 1);
    const miles = Number(roundStep(70 / pixelsPerMile, 1).toPrecision(1));
    return { miles, pixels: miles * pixelsPerMile };
  }
}
