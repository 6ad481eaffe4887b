// Connects the buttons and fields of `controls.html` to the map.

const PLAY_STEPS = 1500;
const PLAY_STEP_MS = 50;

/** @param {Explorer} explorer @param {string} name @returns {HTMLInputElement} */
function control(explorer, name) {
  return explorer.root.querySelector(`[name=${name}]`);
}

/** @param {Explorer} explorer */
function connectView(explorer) {
  const { canvas, map } = explorer;
  const onClick = (name, nextView) => {
    control(explorer, name).onclick = () => explorer.setView(nextView(explorer.view));
  };
  onClick("zoom-in", (view) => view.zoomed(ZOOM_STEP));
  onClick("zoom-out", (view) => view.zoomed(1 / ZOOM_STEP));
  onClick("reset", (view) => View.fitting(map, view.size, map.view));
  const move = (from, to, factor) => explorer.setView(explorer.view.moved(from, to, factor));
  listenToGestures(canvas, move, (pixel) => explorer.click(pixel));
  new ResizeObserver(() => explorer.resize()).observe(canvas);
}

/** @param {Explorer} explorer */
function connectChoices(explorer) {
  const { choices, root } = explorer;
  for (const [name, unlimited] of [["lowest", -Infinity], ["highest", Infinity]]) {
    const field = control(explorer, name);
    field.oninput = () => {
      choices[name] = Number.isNaN(field.valueAsNumber) ? unlimited : field.valueAsNumber;
      explorer.applyChoices();
    };
  }
  const plan = control(explorer, "plan");
  plan.hidden = !choices.hasPlan;
  plan.selectedIndex = choices.isPlanned ? 0 : 1;
  plan.onchange = () => {
    choices.isPlanned = plan.selectedIndex === 0;
    if (!explorer.map.traffic) {
      const which = choices.isPlanned ? "as planned" : "as filed";
      root.querySelector(".title").textContent = explorer.map.title.replace("as filed", which);
    }
    explorer.applyChoices();
  };
  root.querySelector(".legend").append(...legend(choices, () => explorer.applyChoices()));
}

/** @param {Explorer} explorer */
function connectSearch(explorer) {
  const { map } = explorer;
  const field = control(explorer, "search");
  const wanted = () => field.value.trim();
  field.oninput = () => {
    explorer.select({});
    if (!wanted()) return;
    const found = flightsNamed(map.traffic.flights, wanted());
    explorer.showDetails(searchDetails(map, found, (selection) => explorer.goTo(selection)));
  };
  field.onkeydown = (event) => {
    if (event.key !== "Enter" || !wanted()) return;
    const [flight] = flightsNamed(map.traffic.flights, wanted());
    if (flight) explorer.goTo({ flight });
  };
}

/** @param {Explorer} explorer */
function connectPlayer(explorer) {
  const { span } = explorer.map.traffic;
  const slider = control(explorer, "time");
  const play = control(explorer, "play");
  const step = () => {
    explorer.setTime((explorer.choices.time + Math.ceil(span / PLAY_STEPS)) % (span + 1));
  };
  let timer = 0;
  slider.oninput = () => explorer.setTime(slider.valueAsNumber);
  play.onclick = () => {
    clearInterval(timer);
    timer = timer ? 0 : setInterval(step, PLAY_STEP_MS);
    play.textContent = timer ? "Pause" : "Play";
  };
}
