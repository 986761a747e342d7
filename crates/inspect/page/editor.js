// The link to VS Code, when the page is in one of its webviews.
import { element, span } from "./dom.js";

/** The end of a press goes unheard if it is outside the page. */
const LONGEST_PRESS_MS = 1000;

export const editor = typeof acquireVsCodeApi === "function" ? acquireVsCodeApi() : null;

/** @param {Place} place */
export const placeText = ([file, line]) => `${file}:${line}`;

/** In the editor, a click on it opens the place. @param {Maybe<Place> | undefined} place */
export function placeLink(place, text = place ? placeText(place) : "") {
  if (!place) return null;
  if (!editor) return span("place", text);
  const [file, line, column] = place;
  const link = element("button", "place", text);
  link.addEventListener("click", (event) => {
    event.stopPropagation();
    editor.postMessage({ kind: "open", file, line, column });
  });
  return link;
}

/** Hands on each update. The editor is told the cursor at first, and again if an update does not fit.
 * @param {(update: Update) => boolean} accept @param {() => number} cursor */
export function followEditor(accept, cursor) {
  if (!editor) return;
  const announce = () => editor.postMessage({ kind: "ready", cursor: cursor() });
  // An update replaces the rows, and a click on a row that is gone would be lost. So updates wait for a press to end.
  /** @type {Update[]} */
  const waiting = [];
  let [isPressed, timer] = [false, 0];
  const release = () => {
    isPressed = false;
    for (const update of waiting.splice(0)) if (!accept(update)) announce();
  };
  /** @param {number} delay */
  const releaseIn = (delay) => {
    clearTimeout(timer);
    timer = setTimeout(release, delay);
  };
  addEventListener("pointerdown", () => {
    isPressed = true;
    releaseIn(LONGEST_PRESS_MS);
  });
  addEventListener("pointerup", () => releaseIn(0));
  addEventListener("message", ({ data }) => {
    if (data?.kind === "update") waiting.push(data);
    if (!isPressed) release();
  });
  announce();
}
