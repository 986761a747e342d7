// The link to VS Code, when the page is in one of its webviews.
import { element, span } from "./dom.js";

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
  addEventListener("message", ({ data }) => {
    if (data?.kind === "update" && !accept(data)) announce();
  });
  announce();
}
