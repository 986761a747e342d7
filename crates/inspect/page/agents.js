// The list of agents.
import { byId, element, span } from "./dom.js";
import { VirtualList } from "./virtual-list.js";

/** Why an agent has no mind at the position, if it has none.
 * @param {import("./run.js").Run} run @param {string} agent */
export function absence(run, agent) {
  if (run.slotsOf(agent).size) return null;
  return run.latestOf(agent) ? "killed" : "not yet born";
}

export class AgentsView {
  #list = new VirtualList(byId("agents"), 28);
  /** @type {Maybe<string> | undefined} */
  #revealed;

  /** @param {import("./run.js").Run} run @param {(agent: Maybe<string>) => void} choose */
  constructor(run, choose) {
    this.run = run;
    this.choose = choose;
  }

  /** @returns {Maybe<string>[]} */
  get choices() {
    return this.run.inactive.length ? [...this.run.agents, null] : this.run.agents;
  }

  /** @param {Focus} focus */
  show(focus) {
    const { choices, run } = this;
    const reveal = this.#revealed === focus.agent ? null : choices.indexOf(focus.agent);
    this.#revealed = focus.agent;
    /** @param {number} index */
    const draw = (index) => {
      const agent = choices[index] ?? null;
      const absent = agent === null ? null : absence(run, agent);
      const note = absent ?? (run.moment?.agent === agent && "just acted");
      const row = element("div", "row choice", span("name", agent ?? "Inactive instances"), note && span("note", note));
      row.classList.toggle("current", agent === focus.agent);
      row.classList.toggle("absent", agent === null || absent !== null);
      row.title = agent ?? "The 2APL instances that are part of no agent";
      row.addEventListener("click", () => this.choose(agent));
      return row;
    };
    this.#list.show(choices.length, draw, reveal);
  }
}
