import type { Graph, GraphNode } from "./model";

/** What matters here of the answer of `fleece.inspect`. */
export interface RunState {
  status: string;
  agents: Record<string, { loads: Load[]; modules?: Instance[] }>;
  inactive?: Instance[];
}

interface Load {
  file: string;
  namespace: string;
  locals: string[];
}

interface Instance {
  id: string;
  file: string | null;
  parent: string | null;
  link: string;
  scope: string;
}

/** With more agents than this, those that have loaded the same are drawn once. */
const MOST_AGENTS_APART = 12;

const baseName = (file: string) => file.slice(file.search(/[^/\\]*$/));

/** What a run has loaded. `written` is the graph of the source, and `uriOf` finds a file of the run. */
export function loadedGraph(state: RunState, written: Graph, uriOf: (file: string) => string | null): Graph {
  const builder = new Builder(written, uriOf);
  const agents = Object.entries(state.agents);
  const alike = new Map<string, { name: string; others: number; agent: RunState["agents"][string] }>();
  for (const [name, agent] of agents) {
    const loaded = [agent.loads, agent.modules?.map(({ file, link }) => [file, link])];
    const key = agents.length > MOST_AGENTS_APART ? JSON.stringify(loaded) : name;
    const first = alike.get(key);
    alike.set(key, first ? { ...first, others: first.others + 1 } : { name, others: 0, agent });
  }
  for (const { name, others, agent } of alike.values()) {
    const group = builder.addGroup(others > 0 ? `${name} and ${others} more` : name, null);
    builder.addLoads(agent.loads, group);
    builder.addInstances(agent.modules ?? [], group);
  }
  if (state.inactive?.length) {
    builder.addInstances(state.inactive, builder.addGroup("inactive", null));
  }
  builder.graph.nodes.push(...written.nodes.filter((node) => node.group === null));
  return builder.graph;
}

class Builder {
  readonly graph: Graph = { groups: [], nodes: [], edges: [] };
  private readonly written: Graph;
  private readonly uriOf: (file: string) => string | null;

  // Node runs this file in a test, and does not know parameter properties.
  constructor(written: Graph, uriOf: (file: string) => string | null) {
    this.written = written;
    this.uriOf = uriOf;
  }

  addGroup(title: string, parent: number | null): number {
    return this.graph.groups.push({ title, parent }) - 1;
  }

  addLoads(loads: Load[], group: number): void {
    const first = this.graph.nodes.length;
    for (const { file, namespace, locals } of loads) {
      const lines = [baseName(file), `in ${namespace}`, ...(locals.length > 0 ? [`local: ${locals.join(", ")}`] : [])];
      const node = { lines, group, uri: this.uriOf(file) };
      const loader = this.loaderOf(node, this.graph.nodes.slice(first));
      const to = this.graph.nodes.push(node) - 1;
      if (loader) {
        this.graph.edges.push({ from: first + loader.index, to, kind: "loads", label: loader.label });
      }
    }
  }

  addInstances(instances: Instance[], agent: number): void {
    const first = this.graph.nodes.length;
    const indices = new Map(instances.map(({ id }, index) => [id, first + index]));
    const shared = new Set(instances.filter(({ id, scope }) => id !== scope).map(({ scope }) => scope));
    const scopes = new Map([...shared].map((scope) => [scope, this.addGroup("sharing scope", agent)]));
    for (const { id, file, parent, link, scope } of instances) {
      const lines = file === null ? [id] : [baseName(file), `as ${id}`];
      const uri = file === null ? null : this.uriOf(file);
      const to = this.graph.nodes.push({ lines, group: scopes.get(scope) ?? agent, uri }) - 1;
      const from = parent === null ? undefined : indices.get(parent);
      if (from !== undefined) {
        this.graph.edges.push({ from, to, kind: "loads", label: link === "section" ? "" : link });
      }
    }
  }

  /** A run does not say which load made which, so the source is asked: by file and namespace, or else by file. */
  private loaderOf(node: GraphNode, earlier: GraphNode[]): { index: number; label: string } | undefined {
    const { nodes, edges } = this.written;
    for (const lineCount of [2, 1]) {
      const isLike = (a: GraphNode, b: GraphNode | undefined) =>
        a.lines.slice(0, lineCount).every((line, index) => line === b?.lines[index]);
      for (const { from, label } of edges.filter((it) => it.kind === "loads" && isLike(node, nodes[it.to]))) {
        const index = earlier.findIndex((other) => isLike(other, nodes[from]));
        if (index >= 0) {
          return { index, label };
        }
      }
    }
    return undefined;
  }
}
