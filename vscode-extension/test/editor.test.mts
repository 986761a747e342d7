// One session of a new user, from an untrusted folder on. The tests run in order, in one window.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, before, test } from "node:test";
import type { Browser, Frame } from "playwright-core";
import { type CodeServer, startCodeServer } from "./code-server.mts";
import { Workbench, eventually, launchBrowser } from "./workbench.mts";

const home = fs.mkdtempSync(path.join(tmpdir(), "fleece-"));
const workspace = path.join(home, "café agents");
const settings = path.join(workspace, ".vscode/settings.json");
let server: CodeServer | undefined;
let browser: Browser | undefined;
let code: Workbench;

before(async () => {
  const examples = path.join(import.meta.dirname, "../../test-data/examples");
  fs.cpSync(path.join(import.meta.dirname, "workspace"), workspace, { recursive: true });
  for (const name of ["contract-net", "bomb-squad"]) {
    fs.cpSync(path.join(examples, name), path.join(workspace, name), { recursive: true });
  }
  fs.mkdirSync(path.dirname(settings));
  fs.writeFileSync(settings, JSON.stringify({ "fleece.server.path": "tools/no-fleece" }));
  server = await startCodeServer(home, workspace);
  browser = await launchBrowser();
  code = await Workbench.open(browser, server);
});

after(async () => {
  server?.stop();
  await browser?.close();
  fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
});

function scenario(title: string, steps: () => Promise<void>): void {
  test(title, async () => {
    try {
      await steps();
    } catch (error) {
      await code.screenshot(`failed-${title.replaceAll(/\W+/g, "-")}`);
      await code.press("Escape");
      throw error;
    }
  });
}

async function assertPolicy(panel: Frame): Promise<void> {
  const policy = await panel.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
  assert.match(policy ?? "", /default-src 'none'/);
  assert.doesNotMatch(policy ?? "", /unsafe/);
}

const moduleNode = (label: string) => `.node[aria-label^="${label}"]`;

scenario("an untrusted workspace is analysed, but runs nothing and cannot choose the server", async () => {
  await code.openFile("bakery.asl");
  await code.seeStatus("fleece: analysis only");
  await code.clickLens("Run main.mas2j");
  await code.see(".notification-toast", "only in a trusted workspace");
  await code.screenshot("untrusted");
  assert.equal(await code.find(".part.panel .xterm-rows > div", "Running").count(), 0);
});

scenario("once it is trusted, its missing server is explained, and a mended setting is taken up", async () => {
  await code.find(".notification-toast .monaco-button", "Manage Workspace Trust").click();
  await code.find(".workspace-trust-editor .monaco-button", /^Trust/).click();
  await code.see(".notification-toast", 'There is no fleece program at "tools/no-fleece"');
  await code.seeStatus("fleece: no server");
  await code.find(".modal-editor-header .codicon-close").click();
  await code.seeNo(".workspace-trust-editor");
  await code.screenshot("missing-server");
  fs.writeFileSync(settings, "{}");
  await code.seeStatus(/^\s*fleece\s*$/);
  await code.command("Notifications: Clear All Notifications");
  await code.command("View: Close All Editors");
});

scenario("a diagnostic appears and clears on an edit", async () => {
  await code.openFile("bakery.asl", 5, 1);
  await code.seeNo(".squiggly-error");
  await code.page.keyboard.type(")");
  await code.see(".squiggly-error");
  await code.press("Backspace");
  await code.seeNo(".squiggly-error");
  await code.press("Control+s");
  await code.seeNo(".tab.dirty");
});

scenario("a definition is found in an included module", async () => {
  await code.openFile("bakery.asl", 8, 17);
  await code.press("F12");
  await code.seeFile("tender.asl");
  await code.seeStatus("Ln 11,");
});

scenario("a hover gives the mangled namespace of each load", async () => {
  await code.openFile("tender.asl", 7, 2);
  await code.command("Show or Focus Hover");
  await code.see(".monaco-hover", /#1book.*#2book/s);
  await code.screenshot("hover");
  await code.press("Escape", "Escape");
});

scenario("Run in a module runs the project that loads it, and shows the output", async () => {
  await code.openFile("tender.asl");
  await code.clickTitleButton("Run");
  await code.seeOutput("[bakery] The tender for flour goes to mill at 80");
  await code.seeOutput("main.mas2j has ended");
  await code.openFile("tender.asl", 15, 21);
  await code.command("Show or Focus Hover");
  await code.see(".monaco-hover", "invited(mill)");
  await code.screenshot("run");
  await code.press("Escape", "Escape");
});

scenario("the module graph follows an edit, and a click opens a module", async () => {
  await code.openFile("bakery.asl", 4, 1);
  await code.clickLens("Graph");
  const graph = await code.panel(moduleNode("tender.asl in flour"));
  await assertPolicy(graph);
  await code.screenshot("graph");
  await code.openFile("bakery.asl", 4, 1);
  await code.page.keyboard.insertText('{ include("tender.asl", milk) }');
  await graph.locator(moduleNode("tender.asl in milk")).waitFor();
  await code.command("File: Revert File");
  await graph.locator(moduleNode("tender.asl in milk")).waitFor({ state: "hidden" });
  await code.clickInPanel(graph.locator(moduleNode("bidder.asl")).first());
  await code.seeFile("bidder.asl");
});

scenario("the inspector shows the minds, and a click opens a place", async () => {
  await code.command("View: Close All Editors");
  await code.openFile("main.mas2j");
  await code.clickLens("Inspect");
  const minds = await code.panel("#agents");
  await assertPolicy(minds);
  await minds.getByText("awarded(mill,80)").first().waitFor({ state: "attached" });
  await code.command("View: Toggle Panel Visibility");
  await code.command("View: Toggle Primary Side Bar Visibility");
  await code.screenshot("inspector");
  const place = minds.locator("button.place", { hasText: /\.asl:\d+/ }).first();
  const [, file = "", line = ""] = /(\w+\.asl):(\d+)/.exec(await place.innerText()) ?? [];
  await code.clickInPanel(place);
  await code.seeFile(file);
  await code.seeStatus(`Ln ${line},`);
});

scenario("both panels follow a live run, until its lens stops it", async () => {
  await code.command("View: Close All Editors");
  await code.openFile("ticker.asl");
  await code.clickLens("Run clock.mas2j");
  await code.seeStatus("fleece: running clock.mas2j");
  await code.clickLens("Inspect");
  const minds = await code.panel("#agents");
  const ticks = async () => Number(/ticks\((\d+)\)/.exec(await minds.locator("#mind").innerText())?.[1]);
  const first = await eventually(async () => (await ticks()) || assert.fail("the inspector shows no ticks"));
  await eventually(async () => {
    assert.ok((await ticks()) > first);
  });
  await code.screenshot("live");
  await code.clickLens("Graph");
  const graph = await code.panel(moduleNode("bell.asl in tower"));
  await code.clickLens("Stop");
  await code.seeOutput("clock.mas2j has ended");
  await graph.locator(moduleNode("bell.asl in Bell")).waitFor();
  await code.seeNo(".statusbar-item", "fleece: running");
});

scenario("a 2APL project runs, and its graph has sharing scopes", async () => {
  await code.command("View: Close All Editors");
  await code.openFile("porter.2apl");
  await code.clickTitleButton("Run");
  await code.seeOutput("main.mas has ended");
  await code.seeOutput("struck_off(3)");
  await code.clickTitleButton("Show Module Graph");
  await code.panel(".scope");
  await code.screenshot("2apl");
});

scenario("the Test Explorer finds tests in a closed file, and gives each its verdict", async () => {
  await code.command("View: Close All Editors");
  await code.command("Testing: Focus on Test Explorer View");
  await code.see(".test-explorer .monaco-list-row", "till_test.asl");
  await code.command("Test: Run All Tests");
  await code.see(".test-explorer", "1/2");
  await code.find(".test-explorer .monaco-list-row", "till_test.asl").locator(".monaco-tl-twistie").click();
  await code.see('.test-explorer [aria-label^="gives_change (Failed)"]');
  await code.see('.test-explorer [aria-label^="adds_up (Passed)"]');
  await code.openFile("till_test.asl");
  await code.see(".monaco-editor", /4\s!=\s3/);
  await code.screenshot("tests");
});

scenario("F5 saves, stops at a breakpoint with variables, and steps a cycle", async () => {
  await code.command("View: Close All Editors");
  await code.command("View: Show Run and Debug");
  await code.openFile("bakery.asl", 8, 53);
  await code.press("Delete");
  await code.page.keyboard.insertText("5");
  await code.openFile("tender.asl", 26, 1);
  await code.press("F9");
  await code.see(".codicon-debug-breakpoint");
  await code.press("F5");
  await code.see(".debug-top-stack-frame-line");
  await code.see(".debug-variables .monaco-list-row", /Winner.*farm/);
  // 65 eggs at 2: the unsaved digit has reached the debugger.
  await code.see(".debug-variables .monaco-list-row", /Price.*130/);
  await code.screenshot("debugger");
  await code.command("Remove All Breakpoints");
  await code.find('[aria-label="Step One Reasoning Cycle"]').click();
  await code.see(".debug-call-stack", /Paused on step/i);
  await code.press("Shift+F5");
  await code.seeNo('[aria-label="Step One Reasoning Cycle"]');
});

scenario("the status item restarts the server, which ends its runs", async () => {
  await code.openFile("ticker.asl");
  await code.clickTitleButton("Run");
  await code.find(".statusbar-item", "fleece: running").click();
  await code.find(".quick-input-list .monaco-list-row", "Restart Server").click();
  await code.seeNo(".statusbar-item", "fleece: running");
  await code.openFile("bell.asl");
  await code.page.keyboard.type(")");
  await code.see(".squiggly-error");
});
