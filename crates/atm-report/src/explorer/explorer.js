// One map on the page: its view, its selection, and when it is painted.

const HINT = "Drag to move the map, and scroll to zoom.";
/** A conflict that is chosen from a list is shown with about so much around it. */
const AROUND_CONFLICT_NM = 60;

class Explorer {
  /** Unset until the canvas has a size. @type {View | undefined} */
  view;
  isPaintDue = false;

  /** @param {HTMLElement} root @param {MapData} map */
  constructor(root, map) {
    this.root = root;
    this.map = map;
    this.canvas = root.querySelector("canvas");
    this.canvas.getContext("2d", { alpha: false });
    this.choices = new Choices(map);
    this.backdrop = new Backdrop(this.choices, () => this.requestPaint());
    this.setTime(this.choices.time);
    this.select({});
  }

  /** Takes the size of the canvas, which has none while it is hidden. */
  resize() {
    const size = { width: this.canvas.clientWidth, height: this.canvas.clientHeight };
    if (size.width === 0 || size.height === 0) return;
    const { map, view } = this;
    if (view) this.setView(new View(map, size, view.centre, view.scale));
    else this.setView(View.fitting(map, size, map.view));
  }

  /** @param {View} view */
  setView(view) {
    this.view = view;
    this.backdrop.follow(view);
    this.requestPaint();
  }

  /** @param {number} time */
  setTime(time) {
    const { traffic } = this.map;
    this.choices.time = time;
    this.moment = this.choices.moment();
    this.requestPaint();
    if (!traffic) return;
    const { aircraft, conflicts } = this.moment;
    const counts = `${aircraft.length} in the air (blue), ${conflicts.length} in conflict (black)`;
    const note = traffic.isSample ? ", of a sample" : "";
    this.root.querySelector("output").value = `${clock(this.map, time)}: ${counts}${note}`;
    this.root.querySelector("[name=time]").max = traffic.span;
    this.root.querySelector("[name=time]").value = time;
  }

  /** Call it after a change of the levels, the layers, or the traffic that is shown. */
  applyChoices() {
    this.backdrop.renew(this.view);
    this.setTime(this.choices.time);
  }

  /** @param {Place} pixel */
  click(pixel) {
    const { choices, view } = this;
    const conflict = nearest(choices.conflicts(), view, pixel);
    const aircraft = choices.shows("aircraft") && nearest(this.moment.aircraft, view, pixel);
    const stack = areasAt(choices, view.placeAt(pixel));
    if (conflict) this.select({ conflict });
    else if (aircraft) this.select({ flight: aircraft.flight });
    else this.select({ area: stack[0] }, stack);
  }

  /** @param {Selection} selection @param {Area[]} stack The areas over the place of a click. */
  select(selection, stack = []) {
    const { map } = this;
    const { flight, conflict, area } = selection;
    const goTo = (next) => this.goTo(next);
    this.choices.selection = selection;
    if (conflict) {
      this.showDetails(conflictDetails(map, conflict, goTo));
      this.setTime(conflict.time);
    } else if (flight) {
      this.showDetails(flightDetails(map, flight, goTo));
    } else if (area) {
      this.showDetails(areaDetails(area, stack, (other) => this.select({ area: other }, stack)));
    } else {
      const targets = [
        map.traffic?.conflicts.length && "a conflict",
        map.traffic && "an aircraft",
        map.sectors.length && "a sector",
        map.closed.length && "a closed area",
      ];
      const names = new Intl.ListFormat("en", { type: "disjunction" });
      const hint = `${HINT} Click on ${names.format(targets.filter(Boolean))} for its details.`;
      this.showDetails([element("p", hint)]);
    }
    this.requestPaint();
  }

  /** Selects a flight or a conflict, and brings it into view. @param {Selection} selection */
  goTo(selection) {
    const { map, choices } = this;
    const { flight, conflict } = selection;
    this.select(selection);
    if (conflict) {
      const reach = AROUND_CONFLICT_NM / (map.geographic ? NM_PER_DEGREE : 1);
      const scale = this.view.size.height / (2 * reach);
      this.setView(new View(map, this.view.size, conflict, scale).zoomed(1));
      return;
    }
    const track = choices.trackOf(flight);
    if (!fixAt(track, choices.time, map.geographic)) {
      this.setTime(Math.round((track.places[0].time + track.places.at(-1).time) / 2));
    }
    this.setView(View.fitting(map, this.view.size, track.box).zoomed(0.8));
  }

  /** @param {Node[]} nodes */
  showDetails(nodes) {
    const details = this.root.querySelector(".details");
    details.replaceChildren(...nodes);
    details.scrollTop = 0;
  }

  /** However many changes come before the next frame, it is painted once. */
  requestPaint() {
    if (this.isPaintDue || !this.view) return;
    this.isPaintDue = true;
    this.canvas.setAttribute("aria-busy", "true");
    requestAnimationFrame(() => {
      this.isPaintDue = false;
      this.paint();
    });
  }

  paint() {
    const pen = new Pen(this.canvas, this.view);
    this.backdrop.paint(pen);
    drawOverlay(pen, this.choices, this.moment);
    const { miles, pixels } = this.view.scaleBar();
    const bar = this.root.querySelector(".scale");
    bar.textContent = `${miles} NM`;
    bar.style.width = `${pixels}px`;
    this.canvas.setAttribute("aria-busy", String(this.backdrop.isBusy));
  }
}
