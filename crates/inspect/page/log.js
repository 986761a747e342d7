// All that happened, in order, narrowed by topic, agent and search.
import { byId, counted, element, highlighted, inputById, optionRows, span } from "./dom.js";
import { placeLink, placeText } from "./editor.js";
import { tell, topicOf } from "./happenings.js";
import { countLeading } from "./run.js";
import { VirtualList } from "./virtual-list.js";

export class LogView {
  #list = new VirtualList(byId("log"), 22);
  /** @type {Entry[]} */
  #entries = [];
  /** What the entries were chosen by. @type {unknown[]} */
  #sources = [];
  #revision = 0;
  /** @type {Maybe<number>} */
  #revealed = null;

  /** @param {import("./run.js").Run} run @param {(entry: Entry) => void} visit */
  constructor(run, visit) {
    this.run = run;
    this.visit = visit;
  }

  /** The entry after or before the chosen one, or else the position. It goes round at the ends.
   * @param {Focus} focus @param {1 | -1} direction */
  neighbour({ entry }, direction) {
    const chosen = entry ? this.#entries.indexOf(entry) : -1;
    const index = chosen >= 0 ? chosen + direction : this.#past - (direction < 0 ? 1 : 0);
    return this.#entries.at(index % this.#entries.length);
  }

  get #past() {
    return countLeading(this.#entries, ({ moment }) => moment.at <= this.run.position);
  }

  /** @param {Focus} focus */
  show(focus) {
    this.#collect(focus);
    const count = this.#entries.length;
    byId("log-count").textContent = focus.pattern ? counted(count, "match", "matches") : counted(count, "line");
    byId("log").dataset.empty = count ? "" : focus.pattern ? "Nothing in the log matches." : "Nothing of this kind happened.";
    this.#showDetail(focus);
    const reveal = focus.entry ? this.#entries.indexOf(focus.entry) : -1;
    const hasMoved = this.#revealed !== this.run.position;
    this.#revealed = this.run.position;
    const draw = (/** @type {number} */ index) => this.#row(/** @type {Entry} */ (this.#entries[index]), focus);
    this.#list.show(count, draw, reveal >= 0 ? reveal : hasMoved ? this.#past - 1 : null);
  }

  /** @param {Focus} focus */
  #collect({ agent, pattern }) {
    const [topic, only] = [inputById("topic").value, inputById("own-log").checked ? agent : null];
    const sources = [topic, only, pattern];
    const isSame = sources.every((source, index) => source === this.#sources[index]);
    if (isSame && this.#revision === this.run.revision) return;
    if (!isSame) this.#revealed = null;
    [this.#sources, this.#revision] = [sources, this.run.revision];
    this.#entries = this.run.entries.filter((entry) => {
      if ((only !== null && entry.moment.agent !== only) || (topic && topicOf(entry.happening) !== topic)) return false;
      if (!pattern) return true;
      const { verb, text, aside, place } = tell(entry, this.run);
      return pattern.test(`${entry.moment.agent} ${verb} ${text} ${aside ?? ""} ${place ? placeText(place) : ""}`);
    });
  }

  /** @param {Entry} entry @param {Focus} focus */
  #row(entry, focus) {
    const { moment } = entry;
    const { verb, text, aside, place } = tell(entry, this.run);
    const what = span("what", highlighted(text, focus.pattern), aside && span("note", ` ${aside}`));
    const parts = [span("round", String(moment.round)), span("who", moment.agent), span("verb", verb), what, placeLink(place)];
    const row = element("div", `row entry topic-${topicOf(entry.happening)}`, ...parts);
    row.classList.toggle("current", moment.at === this.run.position);
    row.classList.toggle("chosen", entry === focus.entry);
    row.classList.toggle("future", moment.at > this.run.position);
    row.addEventListener("click", () => this.visit(entry));
    return row;
  }

  /** The chosen entry in full. @param {Focus} focus */
  #showDetail({ entry, pattern }) {
    byId("detail").hidden = !entry;
    if (!entry) return;
    const { verb, text, aside, place, notes = [], options } = tell(entry, this.run);
    const head = [span("verb", `${entry.moment.agent} ${verb}`), highlighted(text, pattern), span("note", aside), placeLink(place)];
    byId("detail").replaceChildren(
      element("div", `row topic-${topicOf(entry.happening)}`, ...head),
      ...notes.map((note) => element("div", "row under", highlighted(note, pattern))),
      ...(options ? optionRows(options, pattern) : []).map((line) => line.draw()),
    );
  }
}
