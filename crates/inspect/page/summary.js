// The head of the page: which run this is, how it ended, and what the page lacks of it.
import { byId, counted, element } from "./dom.js";

const STATUS_WORDS = new Map([
  ["quiet", "Came to rest"],
  ["stopped", "Stopped by an agent"],
  ["out-of-cycles", "Out of cycles"],
  ["failed", "Failed"],
  ["interrupted", "Interrupted"],
  ["running", "Running"],
  ["cut-off", "Cut off"],
]);

/** @param {import("./run.js").Run} run */
export function showSummary(run) {
  const { start, status, notice, limit } = run.about;
  document.title = `${start.program} · fleece`;
  byId("program").textContent = byId("program").title = start.program;
  byId("status").textContent = STATUS_WORDS.get(status) ?? status;
  byId("status").dataset.status = status;
  const bindings = start.bindings ? [`${start.bindings} binding`] : [];
  const settings = [counted(run.agents.length, "agent"), `seed ${start.seed}`, `${start.clock} clock`, ...bindings, ...start.set];
  byId("settings").textContent = byId("settings").title = settings.join(" · ");
  const notices = notice ? [`${notice.charAt(0).toUpperCase()}${notice.slice(1)}.`] : [];
  if (run.first > 0) {
    notices.push(
      `This run is longer than the ${counted(limit, "line")} of trace that the page keeps. The timeline starts in round ` +
        `${run.moments[0]?.round.toLocaleString("en")}, and what came before is folded into its starting state.`,
    );
  }
  byId("notices").replaceChildren(...notices.map((text) => element("p", "", text)));
}
