// Bundles the extension and its page into dist/, with the licences of all that is in them.
import { copyFile, readFile, readdir, rm, writeFile } from "node:fs/promises";
import { build } from "esbuild";

await rm("dist", { recursive: true, force: true });
const common = { bundle: true, minify: true, metafile: true, legalComments: "none" };
const bundles = await Promise.all([
  build({
    ...common,
    entryPoints: ["src/extension.ts"],
    outdir: "dist",
    platform: "node",
    target: "node20",
    external: ["vscode"],
  }),
  build({ ...common, entryPoints: ["webview/graph.ts", "webview/graph.css"], outdir: "dist/webview", target: "es2022" }),
]);

const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
const packages = new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
// dagre comes with this one bundled in, where esbuild does not see it.
packages.add("node_modules/@dagrejs/graphlib");

async function noticeOf(folder) {
  const { name, version, license } = JSON.parse(await readFile(`${folder}/package.json`, "utf8"));
  const file = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) {
    throw new Error(`${name} has no licence file`);
  }
  return `${name} ${version} (${license})\n\n${(await readFile(`${folder}/${file}`, "utf8")).trim()}\n`;
}

const notices = await Promise.all([...packages].sort().map(noticeOf));
const heading = "This extension bundles the following npm packages.\n";
await writeFile("dist/THIRD-PARTY-NOTICES.txt", [heading, ...notices].join(`\n${"-".repeat(80)}\n\n`));
await Promise.all(["LICENSE-APACHE", "LICENSE-MIT"].map((name) => copyFile(`../${name}`, `dist/${name}`)));
