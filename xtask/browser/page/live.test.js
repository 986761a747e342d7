// The page in an editor's webview, following a run. xtask has recorded the updates.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertState, closeBrowser, positionOf, readJson, scrubTo, textOf, withPage } from "./driver.js";

test.after(closeBrowser);

const { updates, reset } = readJson("live.updates.json");
const state = readJson("live.state.json");
const inEditor = {
  before: () => {
    window.posted = [];
    window.acquireVsCodeApi = () => ({ postMessage: (message) => window.posted.push(message) });
  },
};
const send = (page, messages) => page.evaluate((all) => all.forEach((data) => dispatchEvent(new MessageEvent("message", { data }))), messages);
const posted = (page) => page.evaluate(() => window.posted);
const endOf = (update) => update.from + update.moments.length;

test("it stays at the live end, and folds as the run does", () =>
  withPage("live", async (page) => {
    assert.equal(await textOf(page, "#status"), "Running");
    await send(page, updates);
    assert.equal(await positionOf(page), endOf(updates.at(-1)));
    assert.equal(await textOf(page, "#status"), "Came to rest");
    assert.match(await textOf(page, "#notices"), /longer than the 200 lines .* folded/);
    await assertState(page, state);
    await page.keyboard.press("Home");
    assert.equal(await positionOf(page), reset.folded);
    const folded = await textOf(page, "#mind");
    await send(page, [reset]);
    assert.equal(await textOf(page, "#mind"), folded);
  }, inEditor));

test("it stays where the user has scrubbed to, until they go to the end", () =>
  withPage("live", async (page) => {
    await send(page, updates.slice(0, 8));
    await scrubTo(page, 5);
    const mind = await textOf(page, "#mind");
    await send(page, updates.slice(8, 12));
    assert.deepEqual([await positionOf(page), await textOf(page, "#mind")], [5, mind]);
    await page.keyboard.press("End");
    await send(page, updates.slice(12, 16));
    assert.equal(await positionOf(page), endOf(updates[15]));
  }, inEditor));

test("after a missed update it tells its cursor, and takes a reset", () =>
  withPage("live", async (page) => {
    await send(page, [updates[10]]);
    const ready = { kind: "ready", cursor: updates[0].from };
    assert.deepEqual(await posted(page), [ready, ready]);
    await send(page, [reset]);
    await assertState(page, state);
  }, inEditor));

test("a click on a place asks the editor to open it", () =>
  withPage("live", async (page) => {
    await page.locator("#mind .rule .place").first().click();
    assert.deepEqual((await posted(page)).at(-1), { kind: "open", file: "tender.asl", line: 7, column: 1 });
  }, inEditor));

test("an update waits while a row is pressed", () =>
  withPage("live", async (page) => {
    const isKept = await page.locator("#log .entry").first().evaluate((row, data) => {
      row.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
      dispatchEvent(new MessageEvent("message", { data }));
      row.dispatchEvent(new PointerEvent("pointerup", { bubbles: true }));
      return row.isConnected;
    }, reset);
    assert(isKept);
    await page.getByText("Came to rest").waitFor();
  }, inEditor));

test("the theme is the editor's", () =>
  withPage("live", async (page) => {
    for (const theme of ["dark", "light"]) {
      await page.evaluate((name) => (document.body.className = name), `vscode-${theme}`);
      assert.equal(await page.evaluate(() => getComputedStyle(document.body).colorScheme), theme);
    }
  }, inEditor));

test("outside an editor it heeds no message, and places are not links", () =>
  withPage("live", async (page) => {
    await send(page, [reset]);
    assert.equal(await textOf(page, "#status"), "Running");
    assert.equal(await page.locator("button.place").count(), 0);
  }));
