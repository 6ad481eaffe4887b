// Puts the map to explore in the place of its figure's SVG.

/** @param {HTMLElement} figure */
function start(figure) {
  const root = figure.querySelector(".explorer");
  const map = readMap(JSON.parse(figure.querySelector("[type='application/json']").textContent));
  const explorer = new Explorer(root, map);
  connectView(explorer);
  connectChoices(explorer);
  if (map.traffic) {
    connectSearch(explorer);
    connectPlayer(explorer);
  }
  root.querySelector(".title").textContent = map.title;
  root.querySelector(".player").hidden = !map.traffic;
  root.querySelector("[name=search]").hidden = !map.traffic;
  root.querySelector(".credit").hidden = map.coasts.length + map.borders.length === 0;
  figure.firstElementChild.remove();
  root.hidden = false;
  explorer.resize();
}

start(document.currentScript.parentElement);
