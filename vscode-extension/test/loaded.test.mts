import assert from "node:assert/strict";
import { test } from "node:test";
import { type RunState, loadedGraph } from "../src/graph/loaded.ts";
import type { Graph } from "../src/graph/model.ts";

const NOTHING: Graph = { groups: [], nodes: [], edges: [] };
const load = (file: string, namespace: string) => ({ file, namespace, locals: [] });
const graphOf = (agents: RunState["agents"], written = NOTHING) =>
  loadedGraph({ status: "running", agents }, written, (file) => file);

test("a load hangs under the file that includes it, whatever the kind of slash", () => {
  const node = (file: string, namespace: string) => ({ lines: [file, `in ${namespace}`], group: 0, uri: null });
  const written: Graph = {
    groups: [{ title: "a", parent: null }],
    nodes: [node("a.asl", "default"), node("b.asl", "b"), node("c.asl", "Ns")],
    edges: [
      { from: 0, to: 1, kind: "loads", label: "" },
      { from: 1, to: 2, kind: "loads", label: ".include" },
    ],
  };
  const loads = [load("a.asl", "default"), load("inc/b.asl", "b"), load("C:\\é f\\c.asl", "x"), load("d.asl", "y")];
  const { edges } = graphOf({ a: { loads } }, written);
  assert.deepEqual(edges, written.edges);
});

test("2APL instances are grouped by sharing scope", () => {
  const modules = [
    { id: "a", file: "a.2apl", parent: null, link: "main", scope: "a" },
    { id: "b#1", file: "b.2apl", parent: "a", link: "section", scope: "a" },
    { id: "c#2", file: null, parent: "b#1", link: "secluded", scope: "c#2" },
  ];
  const { groups, nodes, edges } = graphOf({ a: { loads: [], modules } });
  assert.deepEqual(
    nodes.map(({ group }) => groups[group ?? -1]?.title),
    ["sharing scope", "sharing scope", "a"],
  );
  assert.deepEqual(edges.at(-1), { from: 1, to: 2, kind: "loads", label: "secluded" });
});

test("a crowd of like agents is drawn once", () => {
  const ant = { loads: [load("ant.asl", "default")] };
  const agents = Object.fromEntries(Array.from({ length: 500 }, (_, index) => [`ant${index}`, ant]));
  assert.deepEqual(graphOf(agents).groups, [{ title: "ant0 and 499 more", parent: null }]);
});
