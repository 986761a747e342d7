// Builds elements. Text only ever becomes text nodes, so nothing in a program is read as markup.

/** @param {string} tag @param {string} classes @param {Child[]} children */
export function element(tag, classes, ...children) {
  const node = document.createElement(tag);
  node.className = classes;
  for (const child of children) if (child) node.append(child);
  return node;
}

/** @param {string} classes @param {Child[]} children */
export const span = (classes, ...children) => element("span", classes, ...children);

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @param {number} count @param {string} one */
export const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

const MOST_HIGHLIGHTS = 20;

/** The text, with what the search finds in it marked. @param {string} text @param {Maybe<RegExp>} pattern */
export function highlighted(text, pattern) {
  const node = span("code");
  let rest = text;
  for (let count = 0; count < MOST_HIGHLIGHTS; count++) {
    const match = pattern?.exec(rest);
    if (!match) break;
    node.append(rest.slice(0, match.index), element("mark", "", match[0]));
    rest = rest.slice(match.index + match[0].length);
  }
  node.append(rest);
  return node;
}

/** A table of options, as rows that a list can show one by one. @param {Options} options @param {Maybe<RegExp>} pattern */
export function optionRows([variables, rows, count], pattern) {
  const all = [variables, ...rows];
  const widths = variables.map((_, column) => all.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  const lines = all.map((row, index) => ({
    text: row.join(" "),
    draw() {
      const cells = span(index ? "cells" : "cells head", ...row.map((cell) => highlighted(cell, pattern)));
      cells.style.gridTemplateColumns = widths.map((width) => `minmax(0, ${width + 3}ch)`).join(" ");
      return element("div", "row option", cells);
    },
  }));
  const more = `and ${counted(count - rows.length, "more option")}`;
  if (count > rows.length) lines.push({ text: "", draw: () => element("div", "row option note", more) });
  return lines;
}

/** The colour of a token of the theme, for a canvas. @param {string} name */
export const themeColour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** Sizes a canvas for the screen, and gives a cleared pen that counts in CSS pixels.
 * @param {HTMLCanvasElement} canvas @param {number} width @param {number} height */
export function penFor(canvas, width, height) {
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}
