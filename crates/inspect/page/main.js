// Holds what the user has chosen, and turns clicks and keys into changes of that.
import { AgentsView } from "./agents.js";
import { byId, inputById } from "./dom.js";
import { followEditor } from "./editor.js";
import { LogView } from "./log.js";
import { MindView } from "./mind.js";
import { Run } from "./run.js";
import { SequenceView } from "./sequence.js";
import { showSummary } from "./summary.js";
import { followTheme } from "./theme.js";
import { TimelineView } from "./timeline.js";
import { showWorld } from "./world.js";

const run = new Run(JSON.parse(byId("data").textContent));
byId("data").remove();
/** @type {Focus} */
const focus = { agent: run.agents[0] ?? null, pattern: null, entry: null };
/** Until the user picks a tab, an environment is shown if there is one. */
let prefersWorld = true;

const agents = new AgentsView(run, choose);
const mind = new MindView(run);
const sequence = new SequenceView(run, visit);
const log = new LogView(run, visit);
const timeline = new TimelineView(run, seek);
const search = inputById("search");

function render() {
  const hasWorld = run.slotsOf(null).size > 0;
  const showsWorld = hasWorld && prefersWorld;
  byId("world-tab").hidden = !hasWorld;
  byId("world-tab").ariaPressed = String(showsWorld);
  byId("messages-tab").ariaPressed = String(!showsWorld);
  byId("world").hidden = !showsWorld;
  byId("sequence").hidden = byId("own-messages-label").hidden = showsWorld;
  for (const view of [agents, mind, log, timeline]) view.show(focus);
  if (showsWorld) showWorld(run);
  else sequence.show(focus);
}

/** @param {number} position */
function seek(position) {
  run.seek(position);
  focus.entry = null;
  if (inputById("follow").checked) focus.agent = run.moment?.agent ?? focus.agent;
  render();
}

/** @param {Maybe<string> | undefined} agent */
function choose(agent) {
  if (agent !== undefined) focus.agent = agent;
  render();
}

/** @param {Entry | undefined} entry */
function visit(entry) {
  if (!entry) return;
  run.seek(entry.moment.at);
  focus.entry = entry;
  choose(entry.moment.agent);
}

/** @param {1 | -1} direction @param {boolean} isOwn whether only the chosen agent's moments count */
function step(direction, isOwn) {
  if (!isOwn) return seek(run.position + direction);
  const moment = direction > 0 ? run.latestOf(focus.agent, run.position, 1) : run.latestOf(focus.agent, run.position - 1);
  seek(moment?.at ?? (direction > 0 ? run.last : run.first));
}

/** @param {1 | -1} direction */
const chooseNext = (direction) => choose(agents.choices[agents.choices.indexOf(focus.agent) + direction]);

function applySearch() {
  const text = search.value.trim();
  focus.pattern = text ? new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "i") : null;
  focus.entry = null;
  render();
}

function endSearch() {
  search.value = "";
  search.blur();
  applySearch();
}

/** @type {Record<string, (withShift: boolean) => void>} */
const PAGE_KEYS = {
  ArrowLeft: (withShift) => step(-1, withShift),
  ArrowRight: (withShift) => step(1, withShift),
  ArrowUp: () => chooseNext(-1),
  ArrowDown: () => chooseNext(1),
  Home: () => seek(run.first),
  End: () => seek(run.last),
  "/": () => (search.focus(), search.select()),
  Escape: endSearch,
};
/** @type {typeof PAGE_KEYS} */
const SEARCH_KEYS = { Enter: (withShift) => visit(log.neighbour(focus, withShift ? -1 : 1)), Escape: endSearch };

addEventListener("keydown", (event) => {
  const isForMenu = event.target === byId("topic") && /Up|Down/.test(event.key);
  const action = (event.target === search ? SEARCH_KEYS : PAGE_KEYS)[event.key];
  if (!action || isForMenu || event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  event.preventDefault();
  action(event.shiftKey);
});
search.addEventListener("input", applySearch);
byId("to-start").addEventListener("click", () => seek(run.first));
byId("back").addEventListener("click", (event) => step(-1, event.shiftKey));
byId("forward").addEventListener("click", (event) => step(1, event.shiftKey));
byId("to-end").addEventListener("click", () => seek(run.last));
byId("follow").addEventListener("change", () => seek(run.position));
for (const id of ["topic", "own-log", "own-messages"]) byId(id).addEventListener("change", render);
for (const id of ["messages-tab", "world-tab"]) {
  byId(id).addEventListener("click", () => {
    prefersWorld = id === "world-tab";
    render();
  });
}
addEventListener("resize", render);

byId("app").hidden = false;
showSummary(run);
followTheme(render);
followEditor(
  (update) => {
    if (!run.accept(update)) return false;
    if (focus.entry?.moment.at !== run.position) focus.entry = null;
    if (!agents.choices.includes(focus.agent)) focus.agent = run.agents[0] ?? null;
    if (inputById("follow").checked) focus.agent = run.moment?.agent ?? focus.agent;
    showSummary(run);
    render();
    return true;
  },
  () => run.about.cursor,
);
