// The mind of the chosen agent.
import { absence } from "./agents.js";
import { byId, counted, element, span } from "./dom.js";
import { Outline } from "./outline.js";
import { VirtualList } from "./virtual-list.js";

const MOST_WRAPPED_ROWS = 300;

export class MindView {
  #list = new VirtualList(byId("mind"), 22, MOST_WRAPPED_ROWS);
  /** What the rows were built from. @type {unknown[]} */
  #sources = [];

  /** @param {import("./run.js").Run} run */
  constructor(run) {
    this.run = run;
  }

  /** @param {Focus} focus */
  show({ agent, pattern }) {
    const { run } = this;
    const [latest, isAtEnd] = [run.latestOf(agent), run.position === run.last];
    const sources = [agent, pattern, latest, isAtEnd, run.revision];
    if (sources.every((source, index) => source === this.#sources[index])) return;
    if (agent !== this.#sources[0]) this.#list.box.scrollTop = 0;
    this.#sources = sources;

    const cycles = isAtEnd && agent !== null ? run.about.cycles[agent] : null;
    const notes = [
      agent === null ? (run.inactive.length ? "as at the end of the run" : "") : absence(run, agent),
      typeof cycles === "number" && `after ${counted(cycles, "cycle")}`,
      latest && `changes of round ${latest.round.toLocaleString("en")} are marked`,
      pattern && "only lines that match",
    ];
    byId("mind-name").textContent = agent ?? (run.inactive.length ? "Inactive instances" : "No agents");
    byId("mind-note").textContent = notes.filter(Boolean).join(" · ");
    const slots = agent === null ? new Map(run.inactive.entries()) : run.slotsOf(agent);
    const rows = mindRows(new Outline(slots, latest?.changes ?? [], pattern), pattern);
    const emptiness = pattern ? "Nothing in this mind matches." : latest ? "This mind is empty." : "This agent has not run yet.";
    byId("mind").dataset.empty = rows.length ? "" : emptiness;
    this.#list.show(rows.length, (index) => {
      const row = /** @type {() => HTMLElement} */ (rows[index])();
      if (rows.length > MOST_WRAPPED_ROWS) row.title = [...row.children].map((part) => part.textContent).join("  ");
      return row;
    });
  }
}

/** @param {Outline} outline @param {Maybe<RegExp>} pattern */
function mindRows(outline, pattern) {
  const rows = [];
  for (const { title, note, lines, isInstance } of outline.sections) {
    const shown = !pattern || pattern.test(title) ? lines : lines.filter(({ text }) => pattern.test(text));
    if (!shown.length && !isInstance) continue;
    rows.push(() => element("div", isInstance ? "row heading major" : "row heading", element("h3", "", title), span("note", note)));
    for (const line of shown) rows.push(line.draw);
  }
  return rows;
}
