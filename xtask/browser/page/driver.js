// Makes pages with fleece, opens them, and reads them as a user does.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { launchChromium } from "../chromium.js";

export const output = (name) => join(process.env.PAGES, name);
export const readJson = (name) => JSON.parse(readFileSync(output(name), "utf8"));
export const example = (path) => fileURLToPath(new URL(`../../../test-data/examples/${path}`, import.meta.url));

export function write(name, text) {
  mkdirSync(dirname(output(name)), { recursive: true });
  writeFileSync(output(name), text);
  return output(name);
}

/** Writes NAME.html, and gives the final state. */
export function inspect(name, file, ...options) {
  const outputs = ["--html", output(`${name}.html`), "--dump-state", output(`${name}.state.json`)];
  const shown = join(basename(dirname(file)), basename(file));
  execFileSync(process.env.FLEECE, ["inspect", shown, "--clock", "virtual", ...outputs, ...options], { cwd: dirname(dirname(file)), stdio: "pipe" });
  return readJson(`${name}.state.json`);
}

let browser;
export const closeBrowser = () => browser?.close();

/** Lets `use` work with NAME.html. It fails on any error in the console, and any request but for the page. */
export async function withPage(name, use, { before, ...options } = {}) {
  browser ??= await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1400, height: 860 }, ...options });
  const [url, faults] = [pathToFileURL(output(`${name}.html`)).href, []];
  page.on("pageerror", (error) => faults.push(error.stack || error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() === url || faults.push(request.url()));
  try {
    if (before) await page.addInitScript(before);
    await page.goto(url, { timeout: 120_000 });
    await use(page);
  } finally {
    await page.close();
    assert.deepEqual(faults, []);
  }
}

export const textOf = (page, selector) => page.locator(selector).innerText();
export const textsOf = (page, selector) => page.locator(selector).allTextContents();
export const positionOf = async (page) => Number(await page.locator("#scrubber").inputValue());
export const scrubTo = (page, position) => page.locator("#scrubber").fill(String(position));
export const choose = (page, agent) => page.locator("#agents .name").getByText(agent, { exact: true }).click();

/** The lines of one kind in the mind that is shown, sorted. */
export const linesOf = async (page, kind) => (await textsOf(page, `#mind .${kind}:not(.removed) > .code`)).sort();

export async function assertMind(page, mind) {
  const parts = mind.modules ?? [mind];
  const all = (field) => parts.flatMap((part) => part[field] ?? []);
  const expected = {
    belief: all("beliefs"),
    rule: all("rules"),
    event: all("events"),
    mail: all("mail"),
    import: [...all("imported_beliefs"), ...all("imported_goals")].map(({ text }) => text),
    instance: mind.modules?.map(({ id }) => id) ?? [],
    trigger: [...all("intentions"), ...all("plans")].flatMap(({ plans }) => plans.map(({ trigger }) => trigger)),
  };
  for (const [kind, lines] of Object.entries(expected)) assert.deepEqual(await linesOf(page, kind), lines.sort(), kind);
  // A trace leaves this annotation out of the goals that plans pursue.
  const bare = (goals) => goals.map((goal) => goal.replace("[source(self)]", "")).sort();
  assert.deepEqual(bare(await linesOf(page, "goal")), bare(all("goals")));
}

export async function assertState(page, state) {
  for (const [agent, mind] of Object.entries(state.agents)) {
    await choose(page, agent);
    await assertMind(page, mind);
  }
}
