import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { test } from "node:test";
import { given } from "./environment.mts";

type Snippets = Record<string, { prefix: string; body: string[] }>;

/** For each language its file ending, and the text around those snippets that are no file by themselves. */
const SURROUNDINGS: Record<string, [ending: string, around: Record<string, string>]> = {
  agentspeak: ["asl", { "send if for while": "+!g <- …." }],
  mas2j: ["mas2j", { agent: "MAS m { agents: … }", path: "MAS m { agents: a; … }" }],
  jcm: ["jcm", { "agent workspace": "mas m {\n…\n}" }],
  "2apl": [
    "2apl",
    {
      update: "BeliefUpdates: …",
      pg: "PG-rules: …",
      "pc message": "PC-rules: …",
      pr: "PR-rules: …",
      "send if while": "Plans: …",
    },
  ],
  "2apl-mas": ["mas", { agent: "<apaplmas>…</apaplmas>", blockworld: '<apaplmas>…<agent name="a" file="a.2apl"/></apaplmas>' }],
};

const withDefaults = (body: string[]) =>
  body
    .join("\n")
    .replaceAll(/\$\{\d\|(\w+)[^}]*\}/g, "$1")
    .replaceAll(/\$\{\d:([^${}]*)\}/g, "$1")
    .replaceAll(/\$\{\d:([^${}]*)\}/g, "$1")
    .replaceAll("\\$", "$");

test("every snippet parses with its defaults", (context) => {
  const folder = mkdtempSync(path.join(tmpdir(), "fleece-"));
  context.after(() => {
    rmSync(folder, { recursive: true });
  });
  for (const [language, [ending, around]] of Object.entries(SURROUNDINGS)) {
    const snippets = JSON.parse(readFileSync(new URL(`../snippets/${language}.json`, import.meta.url), "utf8")) as Snippets;
    for (const { prefix, body } of Object.values(snippets)) {
      const frame = Object.entries(around).find(([prefixes]) => prefixes.split(" ").includes(prefix))?.[1] ?? "…";
      writeFileSync(path.join(folder, `snippet_${prefix}.${ending}`), frame.split("…").join(withDefaults(body)));
    }
  }
  writeFileSync(path.join(folder, "broken.asl"), ")");
  const { stdout } = spawnSync(given("FLEECE"), ["check", "--format", "json", folder], { encoding: "utf8" });
  const diagnostics = JSON.parse(stdout) as { path: string; code: string }[];
  const rejected = diagnostics.filter(({ code }) => code === "syntax").map((it) => path.basename(it.path));
  assert.deepEqual([...new Set(rejected)], ["broken.asl"]);
});
