// Keeps the map smooth. Drawing all layers of a large day takes many frames, so that is done in
// short slices on a hidden canvas. Until it is finished, the last picture is moved and stretched.

const SLICE_MS = 6;
/** A new picture is begun once the view has rested for so long. */
const REST_MS = 80;

/** @typedef {{canvas: HTMLCanvasElement, view: View}} Picture */

class Backdrop {
  /** The last one that was finished. @type {Picture | undefined} */
  latest;
  /** The widest one of these choices, for what the latest lacks. @type {Picture | undefined} */
  widest;
  timer = 0;
  isBusy = false;

  /** @param {Choices} choices @param {() => void} onFinished */
  constructor(choices, onFinished) {
    this.choices = choices;
    this.onFinished = onFinished;
  }

  /** Begins a picture for new choices. @param {View} view */
  renew(view) {
    this.widest = undefined;
    this.follow(view, 0);
  }

  /** Gives up the picture in progress, and begins one of this view. @param {View} view */
  follow(view, delay = REST_MS) {
    clearTimeout(this.timer);
    this.isBusy = true;
    this.timer = setTimeout(() => {
      const canvas = document.createElement("canvas");
      canvas.getContext("2d", { alpha: false, willReadFrequently: true });
      const pen = new Pen(canvas, view);
      this.drawSlice(drawLayers(pen, this.choices), { canvas, view });
    }, delay);
  }

  /** @param {Generator} steps @param {Picture} picture */
  drawSlice(steps, picture) {
    const end = performance.now() + SLICE_MS;
    while (!steps.next().done) {
      // A canvas only records what it is told, until it is read.
      picture.canvas.getContext("2d").getImageData(0, 0, 1, 1);
      if (performance.now() > end) {
        this.timer = setTimeout(() => this.drawSlice(steps, picture));
        return;
      }
    }
    this.latest = picture;
    if (!this.widest || picture.view.scale < this.widest.view.scale) this.widest = picture;
    this.isBusy = false;
    this.onFinished();
  }

  /** @param {Pen} pen */
  paint({ context, view }) {
    context.imageSmoothingEnabled = false;
    for (const picture of new Set([this.widest, this.latest])) {
      if (!picture) continue;
      const { left, right, bottom, top } = picture.view.box;
      const x = view.pixelX({ x: left, y: top });
      const y = view.pixelY({ x: left, y: top });
      const width = (right - left) * view.scaleX;
      const height = (top - bottom) * view.scale;
      context.drawImage(picture.canvas, x, y, width, height);
    }
  }
}
