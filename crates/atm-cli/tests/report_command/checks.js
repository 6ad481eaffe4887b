// The checks that `report_command.rs` runs in Chromium, on the traffic that it describes.

const CONFLICT = [0xe6, 0x9f, 0x00];
const CONFLICT_LEFT = [0xd5, 0x5e, 0x00];
const AIRCRAFT = [0x00, 0x72, 0xb2];
const TRACK = [0x88, 0x88, 0x88];
const COAST = [0x46, 0x60, 0x6f];
const CLOSED = [0xe8, 0xc3, 0xd7];
const SCRIPT_NAME = "</script><script>alert(1)</script>";
const IMAGE_NAME = "<img src=x onerror=alert(2)>";
const SECTOR_NAME = "<!--<script>\"'><svg onload=alert(3)>";
const CLOSED_NAME = "<b onclick=alert(4)>&amp;";

function expectNear(found, wanted, what) {
  const pixels = Math.hypot(found.x - wanted.x, found.y - wanted.y);
  expect(pixels < 2, `${what} is ${pixels} pixels off`);
}

/** Hides the aircraft, which can cover the conflict. @param {User} user */
function findConflict(user) {
  user.press("aircraft");
  return user.see(CONFLICT);
}

/** @param {User} user */
async function flatTraffic(user) {
  /** Moves the slider to a time of the file. */
  const goTo = (seconds) => {
    user.enter("time", 0);
    user.enter("time", seconds - parseInt(user.read("output")));
  };
  expect(user.find(".credit").hidden, "flat traffic has no coasts");
  user.enter("plan", "as filed");
  goTo(150);
  expectIn(user.read("output"), "150 s: 2 in the air", "0 in conflict");
  const early = await user.see(AIRCRAFT);
  goTo(300);
  expectIn(user.read("output"), "1 in conflict");
  user.enter("plan", "as planned");
  expectIn(user.read("output"), "0 in conflict");

  user.press("play");
  await pause(500);
  user.press("play");
  const stopped = user.read("output");
  await pause(500);
  expect(parseInt(stopped) > 300 && user.read("output") === stopped, "it plays and pauses");

  // At 150 s, one flight is 20 NM west of the conflict and the other 20 NM south.
  const conflict = await findConflict(user);
  const step = 10 * user.pixelsPerMile();
  expectNear(early, { x: conflict.x - step, y: conflict.y + step }, "the aircraft's middle");
  user.click(conflict);
  expectIn(user.read(".details"), "=1+1 at FL300", SCRIPT_NAME, "0.00 NM and 0 ft apart");
}

/** @param {User} user */
async function unresolved(user) {
  user.enter("plan", "as filed");
  user.click(await findConflict(user));
  expectIn(user.read(".details"), "As filed, separation", "in conflict in the plan", "not changed");
  // The selected flights would cover the conflict.
  user.click({ x: 50, y: 50 });
  user.enter("plan", "as planned");
  user.click(await user.see(CONFLICT_LEFT));
  expectIn(user.read(".details"), "As planned, separation is lost");
}

/** @param {User} user */
async function moving(user) {
  expect((await user.see(COAST, 40)).count > 100, "Fiji has a coast");
  const first = await findConflict(user);
  const firstScale = user.pixelsPerMile();
  user.drag({ x: 100, y: 100 }, { x: 160, y: 70 });
  const dragged = await user.see(CONFLICT);
  expectNear(dragged, { x: first.x + 60, y: first.y - 30 }, "the dragged conflict");
  expectIn(user.read(".details"), "Drag to move");

  user.point("wheel", dragged, { deltaY: -300 });
  expectNear(await user.see(CONFLICT), dragged, "the conflict under the wheel");
  expect(Math.abs(user.pixelsPerMile() / firstScale - 2) < 0.02, "the scale doubles");
  user.find("canvas").dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
  expect((await user.see(CONFLICT)).x < dragged.x - 50, "an arrow key moves the map");
  user.press("reset");
  expectNear(await user.see(CONFLICT), first, "the conflict on the whole map");

  user.point("pointerdown", { x: 200, y: 200 }, { pointerId: 1 });
  user.point("pointerdown", { x: 300, y: 200 }, { pointerId: 2 });
  user.point("pointermove", { x: 500, y: 200 }, { pointerId: 2 });
  await user.see(CONFLICT);
  expect(Math.abs(user.pixelsPerMile() / firstScale - 3) < 0.03, "a pinch zooms");
}

/** @param {User} user */
async function filtering(user) {
  user.enter("plan", "as filed");
  expectIn(user.read("output"), "3 in the air");
  const conflict = await findConflict(user);
  const allTracks = await user.see(TRACK, 40);
  user.enter("highest", 150);
  expectIn(user.read("output"), "1 in the air");
  expect((await user.see(CONFLICT)).count === 0, "the conflict is above the filter");
  expect((await user.see(CLOSED)).count < 20, "the closed area is above the filter");
  expect((await user.see(TRACK, 40)).count < allTracks.count - 300, "two tracks are above it");
  user.click(conflict);
  expectIn(user.read(".details"), "Drag to move");

  user.enter("highest", "");
  user.enter("lowest", 300);
  expectIn(user.read("output"), "2 in the air");
  expectNear(await user.see(CONFLICT), conflict, "the conflict at the lowest level");
}

/** @param {User} user */
async function searching(user) {
  user.enter("search", "nobody");
  expectIn(user.read(".details"), "0 flights found");
  user.enter("search", "ALERT");
  expectIn(user.read(".details"), "2 flights found", SCRIPT_NAME, IMAGE_NAME);
  user.find(".details button").click();
  expectIn(user.read(".details"), "Flight <", "Conflict with <");
  user.find(".details button").click();
  expectIn(user.read(".details"), "separation is lost");

  user.enter("search", "low");
  user.find("[name=search]").dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
  expectIn(user.read(".details"), "Flight LOW1", "not changed");
  const track = await user.see(AIRCRAFT);
  expect(Math.abs(track.y - user.find("canvas").height / 2) < 10, "the map goes to the flight");
}

/** @param {User} user */
async function clicking(user) {
  const conflict = await findConflict(user);
  const closed = await user.see(CLOSED);
  user.click(conflict);
  const change = /plan: \d+ min (later|earlier)/;
  expectIn(user.read(".details"), SCRIPT_NAME, IMAGE_NAME, change, "Horizontal distance");
  // A minute apart at 8 NM a minute, flights that cross at a right angle miss by 5.8 NM.
  expectIn(user.read(".details"), /As planned, they are about 5\.[6-9] NM and 0 ft apart/);
  const [filed, planned] = user.root.querySelectorAll(".details svg svg path[fill=none]");
  const lowestPixel = (curve) => curve.getBBox().y + curve.getBBox().height;
  expect(lowestPixel(filed) > lowestPixel(planned) + 10, "the planned curve stays higher");

  const step = 15 * user.pixelsPerMile();
  for (const side of [-1, 1]) {
    user.click({ x: conflict.x + 4 * step, y: conflict.y + step });
    expectIn(user.read(".details"), "Drag to move");
    user.click({ x: conflict.x + side * step, y: conflict.y + step });
    const load = "As filed: at most 2 entries in 60 min";
    expectIn(user.read(".details"), `Sector ${SECTOR_NAME}`, load, "capacity of 5", "As planned");
  }
  user.click(closed);
  expectIn(user.read(".details"), `Closed area ${CLOSED_NAME}`, "FL200 to FL400", "always");

  const sectors = new User(document.querySelectorAll(".explorer")[1]);
  sectors.click(await sectors.see([0xaa, 0xd9, 0xf4]));
  expectIn(sectors.read(".details"), `Sector ${SECTOR_NAME}`);
}

/** Puts the reports of `PAGES` into this page in each way that notebooks do. */
async function inNotebook() {
  const cell = () => document.body.appendChild(document.createElement("div"));
  const insert = (html) => {
    const output = cell();
    // Unlike `innerHTML`, this runs scripts.
    output.append(document.createRange().createContextualFragment(html));
    return output;
  };
  const figures = PAGES.flatMap((page) => page.match(/<svg xmlns.*?<\/g><\/svg>\n/gs));
  for (const figure of figures) {
    const parsed = new DOMParser().parseFromString(figure, "image/svg+xml");
    expect(!parsed.querySelector("parsererror, script"), "a figure is plain XML");
    expect(insert(figure).querySelector("svg.tex2jax_ignore"), "MathJax leaves a figure alone");
  }
  expectIn(document.body.textContent, SCRIPT_NAME, IMAGE_NAME, SECTOR_NAME);

  for (const page of PAGES) {
    const frame = document.createElement("iframe");
    frame.srcdoc = page;
    await new Promise((resolve) => cell().append(Object.assign(frame, { onload: resolve })));
    for (const output of [insert(page), frame.contentDocument]) {
      const user = new User(output.querySelector(".explorer"));
      user.enter("search", "alert");
      expectIn(user.read(".mathjax_ignore .details"), SCRIPT_NAME, IMAGE_NAME);
      expect(!output.querySelector("img, b, [onload]"), "a name became an element");
    }
  }
}
