/** The answer of `fleece.graph`. Numbers are indices into its lists. */
export interface Graph {
  groups: { title: string; parent: number | null }[];
  nodes: GraphNode[];
  edges: GraphEdge[];
}

export interface GraphNode {
  lines: string[];
  group: number | null;
  uri: string | null;
}

export interface GraphEdge {
  from: number;
  to: number;
  kind: "loads" | "sends" | "shares";
  label: string;
}

/** What the panel sends to its page. */
export interface Scene {
  graph: Graph;
  isLive: boolean;
}

/** What the page sends back. */
export type GraphMessage = { kind: "ready" } | { kind: "open"; uri: string };
