// Makes elements and words. Names from users' files enter the page only here, as text nodes.

/** @param {string} tag @param {...(Node | string)} children @returns {HTMLElement} */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * @param {string} tag @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children @returns {SVGElement}
 */
function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @param {() => void} action @param {...(Node | string)} children */
function button(action, ...children) {
  const made = element("button", ...children);
  made.type = "button";
  made.addEventListener("click", action);
  return made;
}

/** A small square of a colour. @param {string} colour */
function colourKey(colour) {
  const key = element("span");
  key.className = "key";
  key.style.background = colour;
  return key;
}

/** @param {number} level */
function flightLevel(level) {
  const nearest = Math.round(level);
  return nearest < 0 ? `${100 * nearest} ft` : `FL${String(nearest).padStart(3, "0")}`;
}

/** @param {number} count @param {string} noun */
function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} seconds Since 1970. */
function utc(seconds) {
  const date = new Date(1000 * seconds);
  if (Number.isNaN(date.getTime())) return `${seconds} s`;
  return `${date.toISOString().slice(0, -5).replace("T", " ")} UTC`;
}

/** Flat traffic has no date. @param {MapData} map @param {number} time Of its traffic. */
function clock(map, time) {
  const seconds = map.traffic.start + time;
  return map.geographic ? utc(seconds) : `${seconds} s`;
}
