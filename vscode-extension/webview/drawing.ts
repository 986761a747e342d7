import { type Box, LINE_HEIGHT, type Layout, PADDING, type Point } from "./layout";

function shape<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElementTagNameMap[Tag] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

function centredLines(lines: string[], box: Box): SVGTextElement[] {
  const top = box.y + (box.height - lines.length * LINE_HEIGHT) / 2;
  return lines.map((line, row) => shape("text", { x: box.x + box.width / 2, y: top + (row + 0.5) * LINE_HEIGHT }, line));
}

/** Rounds each corner, from the middle of one leg to the middle of the next. */
function curveThrough(points: Point[]): string {
  const steps = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0 || !next) {
      return `${index === 0 ? "M" : "L"}${x},${y}`;
    }
    return `Q${x},${y} ${(x + next.x) / 2},${(y + next.y) / 2}`;
  });
  return steps.join(" ");
}

function arrowhead(kind: string): SVGMarkerElement {
  const size = { viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 6, markerHeight: 6, orient: "auto" };
  return shape("marker", { id: kind, class: kind, ...size }, shape("path", { d: "M0,0 L8,4 L0,8 z" }));
}

function drawGroup({ box, title, isAgent }: Layout["groups"][number]): SVGGElement {
  return shape(
    "g",
    { class: isAgent ? "agent" : "scope" },
    shape("rect", { ...box, rx: 6 }),
    shape("text", { x: box.x + PADDING, y: box.y + 12 }, title),
  );
}

function drawEdge({ points, kind, box, lines }: Layout["edges"][number]): SVGGElement {
  const line = shape("path", { d: curveThrough(points), "marker-end": kind === "shares" ? "none" : `url(#${kind})` });
  const label = lines.length > 0 ? [shape("rect", { ...box, rx: 3 }), ...centredLines(lines, box)] : [];
  return shape("g", { class: `edge ${kind}` }, line, ...label);
}

function drawNode({ box, lines, uri }: Layout["nodes"][number], open: (uri: string) => void): SVGGElement {
  const link: Record<string, string> = uri === null ? {} : { role: "link", tabindex: "0" };
  const attributes = { class: "node", "aria-label": lines.join(" "), ...link };
  const node = shape("g", attributes, shape("rect", { ...box, rx: 4 }), ...centredLines(lines, box));
  if (uri !== null) {
    node.addEventListener("click", () => {
      open(uri);
    });
    node.addEventListener("keydown", ({ key }) => {
      if (key === "Enter") {
        open(uri);
      }
    });
  }
  return node;
}

export function draw(layout: Layout, open: (uri: string) => void): SVGSVGElement {
  return shape(
    "svg",
    { viewBox: `0 0 ${layout.width} ${layout.height}` },
    shape("defs", {}, arrowhead("loads"), arrowhead("sends")),
    ...layout.groups.map(drawGroup),
    ...layout.edges.map(drawEdge),
    ...layout.nodes.map((node) => drawNode(node, open)),
  );
}
