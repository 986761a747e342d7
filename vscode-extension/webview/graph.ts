import type { GraphEdge, GraphMessage, Scene } from "../src/graph/model";
import { draw } from "./drawing";
import { layOut } from "./layout";

/** More would take long to lay out, and could not be read. */
const MOST_NODES = 400;
/** Below this, text is too small, so a fitted graph scrolls instead. */
const LEAST_FITTED_SCALE = 0.65;
const ZOOM_STEP = 1.25;
const MEANINGS: Record<GraphEdge["kind"], string> = { loads: "loads", sends: "sends to", shares: "shares with" };

const editor = acquireVsCodeApi();
const [canvas, caption, legend] = [byId("canvas"), byId("caption"), byId("legend")];
let picture: SVGSVGElement | undefined;
/** None while the graph is fitted to the panel. */
let chosenScale: number | undefined;

function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) {
    throw new Error(`the page has no #${id}`);
  }
  return element;
}

function post(message: GraphMessage): void {
  editor.postMessage(message);
}

function scale(): number {
  const { width, height } = picture?.viewBox.baseVal ?? { width: 1, height: 1 };
  const fitted = Math.min(1, (canvas.offsetWidth - 16) / width, (canvas.offsetHeight - 16) / height);
  return chosenScale ?? Math.max(fitted, LEAST_FITTED_SCALE);
}

function zoomTo(wanted: number | undefined): void {
  chosenScale = wanted && Math.min(Math.max(wanted, 0.1), 4);
  picture?.setAttribute("width", String(picture.viewBox.baseVal.width * scale()));
}

function show({ graph, isLive }: Scene): void {
  const count = graph.nodes.length;
  caption.textContent = isLive ? "What the live run has loaded" : "What the source loads";
  caption.classList.toggle("live", isLive);
  const keys = [...new Set(graph.edges.map((edge) => edge.kind))].map((kind) =>
    Object.assign(document.createElement("span"), { className: `key ${kind}`, textContent: MEANINGS[kind] }),
  );
  legend.replaceChildren(...keys, "Click a module to open it.");
  picture = undefined;
  if (count === 0 || count > MOST_NODES) {
    const text = count === 0 ? "There are no agents to draw." : `${count} modules are too many to draw.`;
    canvas.replaceChildren(Object.assign(document.createElement("p"), { textContent: text }));
    return;
  }
  picture = draw(layOut(graph, getComputedStyle(document.body).fontFamily), (uri) => {
    post({ kind: "open", uri });
  });
  zoomTo(chosenScale);
  canvas.replaceChildren(picture);
}

byId("smaller").addEventListener("click", () => {
  zoomTo(scale() / ZOOM_STEP);
});
byId("larger").addEventListener("click", () => {
  zoomTo(scale() * ZOOM_STEP);
});
byId("fit").addEventListener("click", () => {
  zoomTo(undefined);
});
addEventListener("resize", () => {
  zoomTo(chosenScale);
});
addEventListener("message", ({ data }: MessageEvent<Scene>) => {
  show(data);
});
post({ kind: "ready" });
