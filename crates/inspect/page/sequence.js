// The message sequence diagram: a lane for each agent, and a row for each message, birth and death.
import { byId, element, highlighted, inputById, span } from "./dom.js";
import { countLeading } from "./run.js";
import { VirtualList } from "./virtual-list.js";

/** The room for round numbers, and the narrowest lane. */
const [GUTTER, NARROWEST_LANE] = [52, 96];

/** The agents at the two ends of a row. @param {Entry} entry @returns {[string, string]} */
const endsOf = ({ moment, happening }) => [moment.agent, happening[0] === "message" ? happening[3] : moment.agent];

export class SequenceView {
  #box = byId("arrows");
  #list = new VirtualList(this.#box, 30);
  /** @type {Entry[]} */
  #entries = [];
  /** @type {Map<string, number>} */
  #lanes = new Map();
  #laneWidth = NARROWEST_LANE;
  /** The part of the diagram that is in view, from left to right. */
  #view = { left: 0, right: 0 };
  /** @type {unknown[]} */
  #sources = [];
  /** @type {Maybe<number>} */
  #revealed = null;

  /** @param {import("./run.js").Run} run @param {(entry: Entry) => void} visit */
  constructor(run, visit) {
    this.run = run;
    this.visit = visit;
    // It must hear of a scroll before the list draws its rows.
    byId("sequence").addEventListener("scroll", () => this.#showLanes(), { capture: true });
  }

  /** @param {Focus} focus */
  show(focus) {
    const only = inputById("own-messages").checked ? focus.agent : null;
    if (this.#sources[0] !== only || this.#sources[1] !== this.run.revision) this.#collect(only);
    this.#laneWidth = Math.max(NARROWEST_LANE, Math.floor((this.#box.clientWidth - GUTTER) / Math.max(1, this.#lanes.size)));
    this.#box.style.setProperty("--lane", `${this.#laneWidth}px`);
    this.#box.style.setProperty("--width", `${GUTTER + this.#laneWidth * this.#lanes.size}px`);
    this.#box.dataset.empty = this.#entries.length ? "" : "No messages.";
    const index = countLeading(this.#entries, ({ moment }) => moment.at <= this.run.position) - 1;
    const [latest, hasMoved] = [this.#entries[index], this.#revealed !== this.run.position];
    this.#revealed = this.run.position;
    if (hasMoved && latest) {
      const [x, { scrollLeft, clientWidth }] = [this.#centre(latest.moment.agent), this.#box];
      if (x < scrollLeft + GUTTER || x > scrollLeft + clientWidth) this.#box.scrollLeft = x - clientWidth / 2;
    }
    this.#showLanes();
    this.#list.show(this.#entries.length, (row) => this.#row(/** @type {Entry} */ (this.#entries[row]), focus), hasMoved ? index : null);
  }

  /** @param {Maybe<string>} only */
  #collect(only) {
    if (this.#sources[0] !== only) this.#revealed = null;
    this.#sources = [only, this.run.revision];
    const all = this.run.entries.filter(({ happening: [kind] }) => kind === "message" || kind === "birth" || kind === "death");
    this.#entries = only === null ? all : all.filter((entry) => endsOf(entry).includes(only));
    const involved = new Set(this.#entries.flatMap(endsOf));
    const names = new Set([...this.run.agents.filter((agent) => involved.has(agent)), ...involved]);
    this.#lanes = new Map([...names].map((name, index) => [name, index]));
  }

  /** @param {string} agent */
  #centre(agent) {
    return GUTTER + ((this.#lanes.get(agent) ?? 0) + 0.5) * this.#laneWidth;
  }

  #showLanes() {
    const { scrollLeft, clientWidth } = this.#box;
    this.#view = { left: scrollLeft + GUTTER, right: scrollLeft + clientWidth };
    this.#box.style.setProperty("--shift", `${GUTTER - scrollLeft}px`);
    const first = Math.floor(scrollLeft / this.#laneWidth);
    const heads = [...this.#lanes.keys()].slice(first, first + Math.ceil(clientWidth / this.#laneWidth) + 1).map((name) => {
      const head = span("lane", name);
      head.title = name;
      head.style.left = `${this.#centre(name) - scrollLeft}px`;
      head.style.maxWidth = `${this.#laneWidth - 6}px`;
      return head;
    });
    byId("lanes").replaceChildren(...heads);
  }

  /** @param {Entry} entry @param {Focus} focus */
  #row(entry, { pattern }) {
    const { moment, happening } = entry;
    const [from, to] = endsOf(entry);
    const [start, end] = [this.#centre(from), this.#centre(to)];
    const [left, right, view] = [Math.min(start, end), Math.max(start, end), this.#view];
    const isMessage = happening[0] === "message";
    const arrow = span(isMessage ? `arrow ${start === end ? "self" : start < end ? "rightward" : "leftward"}` : happening[0]);
    arrow.style.left = `${left}px`;
    if (start !== end) arrow.style.width = `${right - left}px`;
    const route = isMessage ? `${happening[1] ?? from} → ${happening[2]}` : from;
    const namesEnds = left < view.left || right > view.right || (isMessage && route !== `${from} → ${to}`);
    const [word, content] = isMessage ? [happening[4], happening[5]] : [happening[0] === "birth" ? "born" : "killed", ""];
    const label = span("label", namesEnds && span("note", `${route} `), span("performative", `${word} `), highlighted(content, pattern));
    const isInView = right >= view.left && left < view.right - NARROWEST_LANE / 3;
    const x = isInView ? Math.max(left + (start === end ? 22 : 10), view.left) : view.left;
    label.style.left = `${x}px`;
    label.style.maxWidth = `${view.right - x - 4}px`;
    const row = element("div", "row exchange", span("round", String(moment.round)), arrow, label);
    row.title = `${route}: ${word} ${content}`;
    row.classList.toggle("current", moment.at === this.run.position);
    row.classList.toggle("future", moment.at > this.run.position);
    row.addEventListener("click", () => this.visit(entry));
    return row;
  }
}
