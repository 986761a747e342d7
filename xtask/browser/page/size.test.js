// Large runs. Times are printed, and never asserted.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import { assertMind, closeBrowser, inspect, output, textOf, withPage, write } from "./driver.js";

test.after(closeBrowser);

const MOST_ELEMENTS = 1500;
const assertBounded = async (page) => assert((await page.locator("*").count()) < MOST_ELEMENTS);

/** The median time that it takes to give a control each value, and to lay the page out. */
const medianTime = (page, id, values) =>
  page.evaluate(([id, values]) => {
    const control = document.getElementById(id);
    const times = values.map((value) => {
      const start = performance.now();
      control.value = value;
      control.dispatchEvent(new Event("input"));
      document.body.getBoundingClientRect();
      return performance.now() - start;
    });
    return Math.round(times.sort((a, b) => a - b)[times.length >> 1]);
  }, [id, values]);

test("100 agents and 100,000 steps", async (context) => {
  write("ring/node.asl", `
    !start.
    +!start <- .my_name(Me); .all_names(All); .sort(All, Names); .nth(I, Names, Me); .nth((I + 1) mod 100, Names, Next); !count(0, Next).
    +!count(N, Next) : N < 250 <- -+at(N); .send(Next, signal, passed(N)); M = N + 1; !!count(M, Next).
    +!count(_, _).`);
  const state = inspect("ring", write("ring/main.mas2j", "MAS ring { agents: node #100; }"));
  await withPage("ring", async (page) => {
    const load = await page.evaluate(() => Math.round(performance.getEntriesByType("navigation")[0].domContentLoadedEventEnd));
    const last = Number(await page.locator("#scrubber").getAttribute("max"));
    const twenty = [...Array(20).keys()];
    const step = await medianTime(page, "scrubber", twenty.map((index) => last - index - 1));
    const jump = await medianTime(page, "scrubber", twenty.map((index) => (index % 2) * last));
    const search = await medianTime(page, "search", ["at(17)", "passed(200)", "node42", "count", " steps "]);
    await page.fill("#search", "node42 believes at(249)");
    assert.equal(await textOf(page, "#log-count"), "1 match");
    await page.keyboard.press("Enter");
    assert.equal(await textOf(page, "#mind-name"), "node42");
    await page.fill("#search", "steps");
    const steps = Number((await textOf(page, "#log-count")).replace(/\D/g, ""));
    assert(steps >= 100_000, `${steps} steps`);
    await page.keyboard.press("Escape");
    await assertBounded(page);
    await page.screenshot({ path: output("ring.png") });
    await page.keyboard.press("End");
    await assertMind(page, state.agents.node42);
    assert.equal(await textOf(page, "#notices"), "");
    const size = (statSync(output("ring.html")).size / 1e6).toFixed(1);
    context.diagnostic(`${steps} steps, ${size} MB: load ${load} ms, one cycle ${step} ms, end to end ${jump} ms, search ${search} ms`);
  });
});

test("a mind of 5,000 beliefs scrolls to its end", async () => {
  inspect("hoard", write("hoard/a.asl", Array.from({ length: 5000 }, (_, index) => `item(${index}).`).join("\n")));
  await withPage("hoard", async (page) => {
    await page.locator("#mind").evaluate((list) => (list.scrollTop = list.scrollHeight));
    await page.locator("#mind").getByText("item(4999)[source(self)]").first().waitFor();
    await assertBounded(page);
  });
});
