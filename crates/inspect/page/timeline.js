// The timeline: a scrubber over marks for what changed, strong for the chosen agent and faint for the others.
import { byId, inputById, penFor, span, themeColour } from "./dom.js";
import { topicOf } from "./happenings.js";

/** Only those with something on them are shown. @type {[label: string, colour: Topic, topics: Topic[]][]} */
const TRACKS = [
  ["Beliefs", "belief", ["belief"]],
  ["Messages", "message", ["message"]],
  ["Actions, prints", "action", ["action", "print"]],
  ["Failures", "problem", ["problem"]],
  ["Lost options", "action", ["loss"]],
  ["Births, deaths", "life", ["life"]],
];
const TRACK_OF_TOPIC = new Map(TRACKS.flatMap(([, , topics], track) => topics.map((topic) => [topic, track])));
const [TALLEST_MARK, FAINT, STRONG] = [14, 1, 2];

export class TimelineView {
  #canvas = /** @type {HTMLCanvasElement} */ (byId("marks"));
  #scrubber = inputById("scrubber");
  /** What the marks were drawn from. @type {unknown[]} */
  #sources = [];

  /** @param {import("./run.js").Run} run @param {(position: number) => void} seek */
  constructor(run, seek) {
    this.run = run;
    this.#scrubber.addEventListener("input", () => seek(this.#scrubber.valueAsNumber));
  }

  /** @param {Focus} focus */
  show({ agent }) {
    const { first, last, position, moment, moments, revision } = this.run;
    const final = moments.at(-1)?.round.toLocaleString("en");
    const text = moment ? `Round ${moment.round.toLocaleString("en")} of ${final} · ${moment.agent}` : "The starting state";
    byId("moment").textContent = this.#scrubber.ariaValueText = text;
    Object.assign(this.#scrubber, { min: first, max: last, value: position });
    for (const id of ["to-start", "back"]) byId(id).ariaDisabled = String(position === first);
    for (const id of ["to-end", "forward"]) byId(id).ariaDisabled = String(position === last);
    const sources = [agent, revision, this.#canvas.clientWidth, document.documentElement.dataset.theme];
    if (sources.some((source, index) => source !== this.#sources[index])) this.#drawMarks(agent);
    this.#sources = sources;
  }

  /** @param {Maybe<string>} agent */
  #drawMarks(agent) {
    const { first, moments, entries } = this.run;
    const width = Math.max(1, this.#canvas.clientWidth);
    const markWidth = moments.length * 6 < width ? 4 : 2;
    const columns = Math.ceil(width / markWidth);
    const strengths = new Uint8Array(TRACKS.length * columns);
    for (const { moment, happening } of entries) {
      const track = TRACK_OF_TOPIC.get(topicOf(happening));
      if (track === undefined) continue;
      const index = track * columns + Math.min(columns - 1, Math.floor(((moment.at - first) / moments.length) * columns));
      strengths[index] = Math.max(strengths[index] ?? 0, moment.agent === agent ? STRONG : FAINT);
    }
    const tracks = TRACKS.map(([label, colour], track) => ({ label, colour, marks: strengths.subarray(track * columns, (track + 1) * columns) }));
    const used = tracks.filter(({ marks }) => marks.some(Boolean));
    byId("legend").replaceChildren(...used.map(({ label, colour }) => span(`topic-${colour}`, label)));
    const pen = penFor(this.#canvas, width, this.#canvas.clientHeight);
    const pitch = this.#canvas.clientHeight / used.length;
    const height = Math.min(TALLEST_MARK, pitch - 3);
    used.forEach(({ colour, marks }, track) => {
      pen.fillStyle = themeColour(colour);
      marks.forEach((strength, column) => {
        pen.globalAlpha = strength === STRONG ? 1 : 0.35;
        if (strength) pen.fillRect(column * markWidth, (track + 0.5) * pitch - height / 2, markWidth, height);
      });
    });
  }
}
