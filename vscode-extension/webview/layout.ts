import * as dagre from "@dagrejs/dagre";
import type { Graph, GraphEdge } from "../src/graph/model";

export const LINE_HEIGHT = 16;
export const PADDING = 8;
const LONGEST_LINE = 26;

export interface Point {
  x: number;
  y: number;
}

/** By its top left corner. */
export interface Box extends Point {
  width: number;
  height: number;
}

export interface Layout {
  width: number;
  height: number;
  groups: { box: Box; title: string; isAgent: boolean }[];
  nodes: { box: Box; lines: string[]; uri: string | null }[];
  edges: { points: Point[]; kind: GraphEdge["kind"]; box: Box; lines: string[] }[];
}

/** Breaks a list after its commas. */
function wrap(text: string): string[] {
  const lines: string[] = [];
  for (const item of text.split(/(?<=,) /).filter(Boolean)) {
    const last = lines.pop();
    const fits = last !== undefined && last.length + item.length < LONGEST_LINE;
    lines.push(...(last === undefined ? [item] : fits ? [`${last} ${item}`] : [last, item]));
  }
  return lines;
}

function boxOf({ x = 0, y = 0, width = 0, height = 0 }: Partial<Box>): Box {
  return { x: x - width / 2, y: y - height / 2, width, height };
}

/** From left to right, so that agents stand one above another in a narrow panel. */
export function layOut(graph: Graph, fontFamily: string): Layout {
  const ruler = document.createElement("canvas").getContext("2d");
  const widthOf = (text: string, isTitle: boolean) => {
    if (ruler) {
      ruler.font = `${isTitle ? "600 12px" : "11px"} ${fontFamily}`;
    }
    return ruler?.measureText(text).width ?? text.length * 7;
  };
  const plan = new dagre.Graph<dagre.GraphLabel, dagre.NodeLabel, dagre.EdgeLabel>({
    compound: true,
    multigraph: true,
  });
  // A group's margin, where its title goes, is half of `nodesep` and `edgesep` together.
  plan.setGraph({ rankdir: "LR", nodesep: 22, edgesep: 24, ranksep: 24, marginx: PADDING, marginy: PADDING });

  graph.groups.forEach((_, index) => plan.setNode(`group ${index}`, { width: 0, height: 0 }));
  graph.groups.forEach(({ parent }, index) => parent !== null && plan.setParent(`group ${index}`, `group ${parent}`));
  const nodes = graph.nodes.map(({ lines: written, group, uri }, index) => {
    const lines = written.flatMap(wrap);
    const groupTitle = group === null ? "" : (graph.groups[group]?.title ?? "");
    const width = Math.max(widthOf(groupTitle, true), ...lines.map((line, row) => widthOf(line, row === 0)));
    plan.setNode(`node ${index}`, { width: width + 2 * PADDING, height: lines.length * LINE_HEIGHT + PADDING });
    if (group !== null) {
      plan.setParent(`node ${index}`, `group ${group}`);
    }
    return { lines, uri };
  });
  const edges = graph.edges.map(({ from, to, kind, label }, index) => {
    const [lines, id] = [wrap(label), { v: `node ${from}`, w: `node ${to}`, name: String(index) }];
    const width = Math.max(0, ...lines.map((line) => widthOf(line, false) + PADDING));
    plan.setEdge(id, { width, height: lines.length * LINE_HEIGHT, labelpos: "c" });
    return { id, kind, lines };
  });

  dagre.layout(plan);
  const { width = 0, height = 0 } = plan.graph();
  return {
    width,
    height,
    groups: graph.groups
      .map(({ title, parent }, index) => ({ box: boxOf(plan.node(`group ${index}`)), title, isAgent: parent === null }))
      .filter(({ box }) => box.width > 0),
    nodes: nodes.map((node, index) => ({ ...node, box: boxOf(plan.node(`node ${index}`)) })),
    edges: edges.map(({ id, ...edge }) => ({ ...edge, points: plan.edge(id).points ?? [], box: boxOf(plan.edge(id)) })),
  };
}
