// The environments: the blockworld as a grid, and any other as its state.
import { byId, counted, element, penFor, span, themeColour } from "./dom.js";

const BODY_COLOURS = new Map([
  ["army", "#7b8a2e"],
  ["blue", "#3b82f6"],
  ["gray", "#8b919a"],
  ["green", "#22a559"],
  ["orange", "#f08522"],
  ["pink", "#ee7bc0"],
  ["purple", "#a259e6"],
  ["red", "#e5484d"],
  ["teal", "#17a8a8"],
  ["yellow", "#dcae16"],
]);
const [MOST_BODIES_NAMED, LARGEST_CELL, SMALLEST_RULED_CELL, KEY_WIDTH] = [12, 44, 8, 200];

/** @param {PackedJson} packed @returns {unknown} */
function unpackJson(packed) {
  if (typeof packed === "string") return JSON.parse(packed);
  if (packed[0] === "array") return packed[1].map(unpackJson);
  return Object.fromEntries(packed[1].map(([name, value]) => [name, unpackJson(value)]));
}

/** @param {any} state @returns {state is Blockworld} */
function isBlockworld(state) {
  /** @param {unknown} cells */
  const areCells = (cells) => Array.isArray(cells) && cells.every(Array.isArray);
  if (!(state?.width > 0 && state.height > 0 && state.bodies)) return false;
  return [state.bombs, state.traps, state.walls, Object.values(state.bodies).map((body) => body?.position)].every(areCells);
}

/** @param {import("./run.js").Run} run */
export function showWorld(run) {
  const box = byId("world");
  const figures = [...run.slotsOf(null).values()].map((item) => {
    if (item[0] !== "environment") return "";
    const [name, state] = [element("h3", "", item[1]), unpackJson(item[2])];
    if (!isBlockworld(state)) return element("div", "", name, element("pre", "", JSON.stringify(state, null, 2)));
    return element("figure", "", drawGrid(state, box), element("figcaption", "", name, ...gridKey(state)));
  });
  box.replaceChildren(...figures);
}

/** @param {Blockworld} world */
function gridKey({ width, height, bombs, traps, walls, bodies, destroyed }) {
  const all = Object.entries(bodies);
  const named = all.slice(0, MOST_BODIES_NAMED).map(([name, { position, colour, carrying }]) => {
    const swatch = span("swatch body");
    swatch.style.background = BODY_COLOURS.get(colour) ?? "gray";
    return element("div", "", swatch, `${name} at ${position.join(",")}${carrying ? ", with a bomb" : ""}`);
  });
  return [
    element("div", "note", `${width} × ${height} cells`),
    element("div", "", span("swatch bomb"), `${counted(bombs.length, "bomb")}, ${destroyed} destroyed`),
    element("div", "", span("swatch trap"), counted(traps.length, "trap")),
    element("div", "", span("swatch wall"), counted(walls.length, "wall")),
    ...named,
    all.length > named.length && element("div", "note", `and ${all.length - named.length} more`),
  ];
}

/** @param {Blockworld} world @param {HTMLElement} box */
function drawGrid({ width, height, bombs, traps, walls, bodies }, box) {
  const room = { x: Math.max(120, box.clientWidth - KEY_WIDTH), y: Math.max(120, box.clientHeight - 26) };
  const fit = Math.min(LARGEST_CELL, room.x / width, room.y / height);
  const cell = fit > 2 ? Math.floor(fit) : fit;
  const canvas = document.createElement("canvas");
  canvas.setAttribute("role", "img");
  canvas.ariaLabel = "The grid of the blockworld";
  canvas.style.width = `${cell * width}px`;
  const pen = penFor(canvas, cell * width, cell * height);
  // In a very large world a thing is drawn larger than its cell, or it could not be seen.
  const size = Math.max(cell, 4);
  /** @param {[number, number]} at @param {number} radius @param {string} colour */
  const disc = ([x, y], radius, colour) => {
    pen.fillStyle = colour;
    pen.beginPath();
    pen.arc((x + 0.5) * cell, (y + 0.5) * cell, radius * size, 0, 2 * Math.PI);
    pen.fill();
  };
  pen.fillStyle = themeColour("line");
  for (let x = 1; cell >= SMALLEST_RULED_CELL && x < width; x++) pen.fillRect(x * cell, 0, 1, height * cell);
  for (let y = 1; cell >= SMALLEST_RULED_CELL && y < height; y++) pen.fillRect(0, y * cell, width * cell, 1);
  pen.fillStyle = themeColour("muted");
  for (const [x, y] of walls) pen.fillRect(x * cell, y * cell, Math.max(cell, 1), Math.max(cell, 1));
  pen.strokeStyle = themeColour("belief");
  pen.lineWidth = Math.max(1, size / 12);
  for (const [x, y] of traps) pen.strokeRect((x + 0.12) * cell, (y + 0.12) * cell, size * 0.78, size * 0.78);
  const bombColour = themeColour("problem");
  for (const bomb of bombs) disc(bomb, 0.22, bombColour);
  pen.font = `600 ${cell / 2}px system-ui, sans-serif`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  for (const [name, { position: [x, y], colour, carrying }] of Object.entries(bodies)) {
    disc([x, y], 0.4, BODY_COLOURS.get(colour) ?? "gray");
    pen.fillStyle = "#fff";
    if (cell >= 2 * SMALLEST_RULED_CELL) pen.fillText([...name][0]?.toUpperCase() ?? "", (x + 0.5) * cell, (y + 0.53) * cell);
    if (carrying) disc([x + 0.3, y - 0.3], 0.17, bombColour);
  }
  return canvas;
}
