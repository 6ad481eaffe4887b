// What a reader can do with a map and see of it. This runs before the page's own scripts.

const errors = [];
window.onerror = window.alert = (error) => errors.push(error);
// Under Chromium's virtual time, timers run but frames need not.
window.requestAnimationFrame = (paint) => setTimeout(paint, 16);

/** @param {number} milliseconds */
function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** @param {unknown} condition @param {string} what */
function expect(condition, what) {
  if (!condition) throw new Error(what);
}

/** @param {string} text @param {...(string | RegExp)} parts */
function expectIn(text, ...parts) {
  for (const part of parts) {
    expect(part instanceof RegExp ? part.test(text) : text.includes(part), `${part} in ${text}`);
  }
}

/** Runs a check on the first map, and puts the verdict in the title. */
function run(check) {
  addEventListener("load", async () => {
    try {
      await check(new User(document.querySelector(".explorer")));
      await pause(200);
      expect(!document.querySelector("img, b, [onload]"), "a name became an element");
    } catch (error) {
      errors.push(error);
    }
    document.title = errors.join("; ") || "passed";
  });
}

class User {
  /** @param {HTMLElement} root */
  constructor(root) {
    this.find = (selector) => root.querySelector(selector);
    this.root = root;
  }

  /** @param {string} selector */
  read(selector) {
    return this.find(selector).textContent;
  }

  /** @param {string} name @param {string | number} value */
  enter(name, value) {
    const field = this.find(`[name=${name}]`);
    field.value = value;
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type));
  }

  /** @param {string} name */
  press(name) {
    this.find(`[name=${name}]`).click();
  }

  /** Sends an event to a pixel of the canvas. */
  point(type, { x, y }, more = {}) {
    const canvas = this.find("canvas");
    const { left, top } = canvas.getBoundingClientRect();
    const Kind = type === "wheel" ? WheelEvent : PointerEvent;
    canvas.dispatchEvent(new Kind(type, { clientX: left + x, clientY: top + y, ...more }));
  }

  drag(from, to) {
    this.point("pointerdown", from);
    this.point("pointermove", to);
    this.point("pointerup", to);
  }

  click(pixel) {
    this.drag(pixel, pixel);
  }

  /**
   * Waits for the map, and looks for a colour.
   * @param {number[]} colour Red, green and blue.
   * @returns {Promise<{x: number, y: number, count: number}>} The middle and number of its pixels.
   */
  async see(colour, tolerance = 2) {
    const canvas = this.find("canvas");
    while (canvas.getAttribute("aria-busy") !== "false") await pause(20);
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const sum = { x: 0, y: 0, count: 0 };
    for (let pixel = 0; 4 * pixel < data.length; pixel++) {
      const isNear = (value, channel) => Math.abs(data[4 * pixel + channel] - value) <= tolerance;
      if (!colour.every(isNear)) continue;
      sum.x += pixel % width;
      sum.y += Math.floor(pixel / width);
      sum.count++;
    }
    return { x: sum.x / sum.count, y: sum.y / sum.count, count: sum.count };
  }

  /** By the scale bar. */
  pixelsPerMile() {
    return this.find(".scale").getBoundingClientRect().width / parseFloat(this.read(".scale"));
  }
}
