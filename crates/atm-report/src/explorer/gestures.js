// Turns the mouse, fingers and keys into moves and clicks.

/** A pointer that moves less than this has clicked. */
const CLICK_PIXELS = 4;
const KEY_PIXELS = 80;
const ZOOM_STEP = 1.6;
/** The pixels in a wheel's unit, which is a pixel, a line or a page. */
const WHEEL_PIXELS = [1, 30, 300];

/** @param {Place} a @param {Place} b */
function distance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {(from: Place, to: Place, factor: number) => void} move As `View.moved`.
 * @param {(pixel: Place) => void} click
 */
function listenToGestures(canvas, move, click) {
  /** Where each pointer that is down was last. @type {Map<number, Place>} */
  const pointers = new Map();
  let isClick = false;
  const pixelOf = (event) => {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    // Only a real pointer can be captured.
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    isClick = pointers.size === 1;
  });
  canvas.addEventListener("pointermove", (event) => {
    const from = pointers.get(event.pointerId);
    const to = pixelOf(event);
    if (!from || (isClick && distance(from, to) < CLICK_PIXELS)) return;
    isClick = false;
    pointers.set(event.pointerId, to);
    const other = [...pointers.values()].find((pixel) => pixel !== to);
    if (other) {
      move(other, other, Math.max(distance(to, other), 1) / Math.max(distance(from, other), 1));
    } else {
      move(from, to, 1);
    }
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && isClick) click(pixelOf(event));
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));

  const onWheel = (event) => {
    event.preventDefault();
    const pixel = pixelOf(event);
    move(pixel, pixel, 2 ** ((-event.deltaY * WHEEL_PIXELS[event.deltaMode]) / 300));
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });

  canvas.addEventListener("keydown", (event) => {
    const right = { ArrowLeft: 1, ArrowRight: -1 }[event.key] ?? 0;
    const down = { ArrowUp: 1, ArrowDown: -1 }[event.key] ?? 0;
    const zoom = { "+": 1, "=": 1, "-": -1 }[event.key] ?? 0;
    if (!(right || down || zoom) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    const from = { x: canvas.clientWidth / 2, y: canvas.clientHeight / 2 };
    const to = { x: from.x + right * KEY_PIXELS, y: from.y + down * KEY_PIXELS };
    move(from, to, ZOOM_STEP ** zoom);
  });
}
