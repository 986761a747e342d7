import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (file: string) => readFile(new URL(`../${file}`, import.meta.url));

await oniguruma.loadWASM(await read("node_modules/vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) =>
    textmate.parseRawGrammar(String(await read(`syntaxes/${scope.replace("source.", "")}.json`)), "grammar.json"),
});

/** A line, and for some of its tokens how their innermost scope starts. */
const CASES: Record<string, [line: string, scopes: Record<string, string>][]> = {
  agentspeak: [
    ['{ include("a.asl", ns) }', { include: "keyword.control.directive", "a.asl": "string", ns: "constant" }],
    ["@go[atomic] +!ns::go(X, _) : not b", { "+!": "keyword", ns: "entity.name.namespace", X: "variable.other" }],
    ["<- .print(1.5e3); !!walk.", { ".print": "support", "1.5e3": "constant.numeric", walk: "entity.name.function" }],
    ["X = math.abs(Y) div 2. // end", { "math.abs": "support", div: "keyword", "// end": "comment" }],
    ['iffy("a\\n\\q // b")', { iffy: "variable.other.property", "\\n": "constant", "\\q": "invalid", " // b": "string" }],
  ],
  mas2j: [
    ["MAS shop { agents: a b.asl #3;", { shop: "entity", agents: "keyword", "b.asl": "string", "#3": "constant" }],
    ["environment: town.Map(2) // why", { "town.Map": "entity.name.type.class", "// why": "comment" }],
  ],
  jcm: [
    ["agent bob : src/b.asl { goals: go", { agent: "storage", bob: "entity", "src/b.asl": "string", goals: "keyword" }],
    ["asl-path: http://localhost/a", { "asl-path": "keyword", "http://localhost/a": "string" }],
  ],
  "2apl": [
    ["PG-rules: g <- true | Go(X) % why", { "PG-rules:": "keyword", Go: "entity.name.function", "% why": "comment" }],
    ["plans: if B(a) then @w(up(), _); adopta(g)", { "plans:": "keyword", B: "keyword", "@w": "entity", adopta: "support" }],
    ["a('it''s', X).", { "''": "constant.character.escape", X: "variable" }],
  ],
  "2apl-mas": [
    ['<agent name="a"/> <!-- b -->', { agent: "entity.name.tag", name: "entity.other", a: "string", " b ": "comment" }],
    ["harry : harry.2apl 2 @blockworld", { harry: "entity", "harry.2apl": "string", "@blockworld": "entity" }],
  ],
};

for (const [language, cases] of Object.entries(CASES)) {
  test(`the ${language} grammar tells its tokens apart`, async () => {
    const grammar = (await registry.loadGrammar(`source.${language}`)) ?? assert.fail("it has no grammar");
    for (const [line, expected] of cases) {
      const result = grammar.tokenizeLine(line, textmate.INITIAL);
      const scopes = new Map(result.tokens.map((it) => [line.slice(it.startIndex, it.endIndex), it.scopes.at(-1)]));
      for (const [text, scope] of Object.entries(expected)) {
        assert.equal(scopes.get(text)?.slice(0, scope.length), scope, `${text} in ${line}`);
      }
      assert.equal(result.ruleStack.depth, 1, `something stays open after ${line}`);
    }
  });
}
