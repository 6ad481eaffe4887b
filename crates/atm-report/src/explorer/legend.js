// The legend, whose boxes switch the layers on and off.

/** @param {Choices} choices @param {() => void} onChange @returns {Node[]} */
function legend(choices, onChange) {
  const { traffic, sectors, closed, marks, bands, lacksAreas } = choices.map;
  const entries = [];
  const add = (layer, ...label) => {
    const box = element("input");
    box.type = "checkbox";
    box.name = layer;
    box.checked = choices.shows(layer);
    box.addEventListener("change", () => {
      if (box.checked) choices.hidden.delete(layer);
      else choices.hidden.add(layer);
      onChange();
    });
    entries.push(element("label", box, ...label));
  };
  if (traffic) {
    const limit = traffic.flights.length > MOST_TRACKS ? `, up to ${MOST_TRACKS} in view` : "";
    add("tracks", colourKey(COLOURS.track), `tracks${limit}`);
    add("aircraft", colourKey(COLOURS.blue), "aircraft");
  }
  if (traffic?.conflicts.length) {
    const before = [colourKey(COLOURS.orange), `conflicts${traffic.hasPlan ? " before" : ""}`];
    const after = traffic.hasPlan ? [colourKey(COLOURS.vermilion), "after"] : [];
    add("conflicts", ...before, ...after);
  }
  for (const { name, colour } of marks) add(name, colourKey(colour), name);
  if (closed.length > 0) add("closed", colourKey(COLOURS.purple), "closed areas");
  if (sectors.length > 0) {
    add("sectors", " sectors");
    const keys = bands.flatMap(({ name, colour }) => [colourKey(paler(colour)), name]);
    add("loads", " their busiest window:", ...keys);
  }
  if (lacksAreas) entries.push(element("span", "The areas are an even sample."));
  return entries;
}
