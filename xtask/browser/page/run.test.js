// The page of a run that has ended.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertMind, assertState, choose, closeBrowser, example, inspect, linesOf, output, positionOf, scrubTo, textOf, textsOf, withPage, write } from "./driver.js";

test.after(closeBrowser);

const states = {
  "contract-net": inspect("contract-net", example("contract-net/main.mas2j"), "--trace", output("contract-net.jsonl")),
  "contract-net-midway": inspect("contract-net-midway", example("contract-net/main.mas2j"), "--max-cycles", "30"),
  "bomb-squad": inspect("bomb-squad", example("bomb-squad/main.mas")),
  "bomb-squad-midway": inspect("bomb-squad-midway", example("bomb-squad/main.mas"), "--max-cycles", "60"),
  "library-desk": inspect("library-desk", example("library-desk/main.mas2j")),
  trader: inspect("trader", example("trader/main.mas2j"), "--bindings", "late", "--max-cycles", "300"),
};

for (const [name, state] of Object.entries(states)) {
  test(`${name} ends in the dumped state, also after going to the start and back`, () =>
    withPage(name, async (page) => {
      await assertState(page, state);
      await page.keyboard.press("Home");
      assert.deepEqual(await textsOf(page, "#mind .row"), []);
      await page.keyboard.press("End");
      await assertState(page, state);
    }));
}

test("a position looks the same from either side", () =>
  withPage("bomb-squad", async (page) => {
    const look = () => textsOf(page, "#mind, #world, #moment");
    const seen = new Map();
    for (const position of [1, 14, 37, 80, 120]) {
      await scrubTo(page, position);
      seen.set(position, await look());
    }
    assert.equal(new Set([...seen.values()].map(String)).size, seen.size);
    await page.keyboard.press("End");
    for (const [position, expected] of [...seen].reverse()) {
      await scrubTo(page, position);
      assert.deepEqual(await look(), expected);
    }
  }));

test("arrows step, for all agents or for one, and choose an agent", () =>
  withPage("contract-net", async (page) => {
    for (const key of ["Home", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"]) await page.keyboard.press(key);
    assert.equal(await positionOf(page), 2);
    await page.keyboard.press("ArrowDown");
    assert.equal(await textOf(page, "#mind-name"), "mill");
    await page.keyboard.press("Shift+ArrowRight");
    assert.match(await textOf(page, "#moment"), /mill$/);
    assert((await positionOf(page)) > 3);
  }));

test("a mangled namespace is traced to its module", () =>
  withPage("contract-net", async (page) => {
    assert.match(await textOf(page, "#mind"), /Beliefs in #2book\s+book, local to tender\.asl as eggs/);
  }));

test("search finds a change, goes to it, and shows it marked", () =>
  withPage("contract-net", async (page) => {
    await page.keyboard.press("/");
    await page.keyboard.type("believes #2book::INVITED(");
    assert.equal(await textOf(page, "#log-count"), "3 matches");
    await page.keyboard.press("Enter");
    await page.keyboard.press("Escape");
    const belief = "#2book::invited(poultry)[source(self)]";
    assert.deepEqual(await linesOf(page, "belief.added"), [belief]);
    await page.keyboard.press("ArrowLeft");
    assert(!(await linesOf(page, "belief")).includes(belief));
    await page.keyboard.press("End");
    await page.fill("#search", "eggs::bid");
    assert.deepEqual([...new Set(await textsOf(page, "#mind mark"))], ["eggs::bid"]);
    assert((await linesOf(page, "belief")).every((line) => line.includes("eggs::bid")));
  }));

test("an arrow runs from its sender's lane to its receiver's, and a click goes there", () =>
  withPage("contract-net", async (page) => {
    await page.keyboard.press("Home");
    const row = page.locator(".exchange").first();
    assert.equal(await row.getAttribute("title"), "bakery → poultry: tell flour::call_for_bids(flour,20)");
    const arrow = await row.locator(".rightward").boundingBox();
    for (const [agent, x] of [["bakery", arrow.x], ["poultry", arrow.x + arrow.width]]) {
      const lane = await page.locator(".lane", { hasText: agent }).boundingBox();
      assert(Math.abs(lane.x + lane.width / 2 - x) < 2, agent);
    }
    await row.click();
    assert.match(await textOf(page, "#moment"), /^Round 12 .* bakery$/);
  }));

test("2APL shows scopes, sources of imports, inactive instances and the grid", () =>
  withPage("bomb-squad", async (page) => {
    const { agents, inactive } = states["bomb-squad"];
    assert.deepEqual((await textsOf(page, ".scope")).sort(), agents.scout.modules.map(({ scope }) => `scope ${scope}`).sort());
    assert.match(await textOf(page, "#mind"), /Imported beliefs\s+at\(.*\)\s+from legs#1/);
    await choose(page, "Inactive instances");
    await assertMind(page, { modules: inactive });
    const grid = () => page.locator("#world canvas").evaluate((canvas) => canvas.toDataURL());
    const atEnd = await grid();
    assert.match(await textOf(page, "#world"), /0 bombs, 3 destroyed/);
    await page.keyboard.press("Home");
    assert.match(await textOf(page, "#world"), /3 bombs, 0 destroyed/);
    assert.notEqual(await grid(), atEnd);
  }));

test("late binding shows the options that a plan has, and those that it lost", () =>
  withPage("trader", async (page) => {
    await page.selectOption("#topic", "loss");
    await page.keyboard.press("Home");
    await page.locator("#log .entry").first().click();
    assert.deepEqual(await textsOf(page, "#detail .cells > *"), ["Stall", "Price", "ember", "25", "birch", "24"]);
    assert.deepEqual((await textsOf(page, "#mind .cells.head > *")).sort(), ["Price", "Stall"]);
    await page.screenshot({ path: output("trader.png") });
  }));

test("births, deaths, prints and failures are shown", async () => {
  write("life/child.asl", "young.");
  const program = '!g. +!g <- .create_agent(kid, "child.asl"); .wait(10); .kill_agent(kid); .print(alone); ?missing.';
  inspect("life", write("life/parent.asl", program));
  await withPage("life", async (page) => {
    assert.deepEqual(await textsOf(page, ".exchange .performative"), ["born ", "killed "]);
    assert.match(await textOf(page, "#agents"), /kid\s+killed/);
    await page.selectOption("#topic", "print");
    assert.deepEqual(await textsOf(page, "#log .code"), ["alone"]);
    await page.selectOption("#topic", "problem");
    assert.match(await textOf(page, "#log"), /missing/);
    await page.selectOption("#topic", "life");
    await page.locator("#log .entry").last().click();
    assert.deepEqual(await textsOf(page, "#mind .removed .code"), ["young[source(self)]"]);
    await page.keyboard.press("Home");
    assert.match(await textOf(page, "#agents"), /kid\s+not yet born/);
  });
});

test("program text stays text, with scripts and without", async () => {
  const text = "</script></noscript><img src=x onerror=alert(1)><!-- &amp; {data}";
  const state = inspect("markup", write("markup/a.asl", `said("${text}"). !g. +!g : said(T) <- .print(T); .send(a, tell, heard(T)).`));
  await withPage("markup", async (page) => {
    await page.fill("#search", "<img");
    await assertState(page, state);
    for (const panel of ["#mind", "#log", "#arrows"]) assert((await textOf(page, panel)).includes(text), panel);
    assert.equal(await page.locator("img").count(), 0);
  });
  const withoutScripts = async (page) => assert((await textOf(page, "noscript pre")).includes(`said("${text}")`));
  await withPage("markup", withoutScripts, { javaScriptEnabled: false });
});

test("a cut-off trace opens as far as it goes, and says so", async () => {
  const trace = readFileSync(output("contract-net.jsonl"), "utf8");
  const state = inspect("cut-off", write("cut-off/t.jsonl", trace.slice(0, trace.length / 2)));
  await withPage("cut-off", async (page) => {
    assert.equal(await textOf(page, "#status"), "Cut off");
    assert.match(await textOf(page, "#notices"), /^The trace is cut off: it goes as far as round \d+/);
    await assertState(page, state);
    await page.setViewportSize({ width: 720, height: 900 });
    await page.screenshot({ path: output("cut-off.png") });
  });
});

for (const [name, position, colorScheme] of [["contract-net", 45, "light"], ["bomb-squad", 75, "dark"]]) {
  test(`the theme of ${name} follows a ${colorScheme} system, and its toggle`, () =>
    withPage(name, async (page) => {
      await page.check("#follow");
      await scrubTo(page, position);
      for (const theme of [colorScheme, colorScheme === "dark" ? "light" : "dark"]) {
        assert.equal(await page.evaluate(() => getComputedStyle(document.body).colorScheme), theme);
        await page.screenshot({ path: output(`${name}-${theme}.png`) });
        await page.click("#theme");
      }
    }, { colorScheme }));
}
