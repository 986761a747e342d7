// Puts what happened into words.

/** @type {Record<Happening[0], Topic>} */
const TOPICS = {
  birth: "life",
  death: "life",
  event: "step",
  post: "step",
  step: "step",
  discard: "step",
  failure: "problem",
  report: "problem",
  loss: "loss",
  action: "action",
  message: "message",
  receive: "message",
  print: "print",
  belief: "belief",
};

/** @param {Happening} happening @returns {Topic} */
export function topicOf(happening) {
  const hasFailed = (happening[0] === "step" || happening[0] === "action") && happening[4] !== null;
  return hasFailed ? "problem" : TOPICS[happening[0]];
}

/** @param {Entry} entry @param {import("./run.js").Run} run @returns {Told} */
export function tell({ moment, happening }, run) {
  /** @param {Maybe<string>} module */
  const within = (module) => (module !== null && module !== moment.agent ? `in ${module}` : null);
  /** @param {Maybe<string>} by */
  const because = (by) => by && (by === "start" ? "from the start" : `by ${by}`);
  switch (happening[0]) {
    case "birth":
      return { verb: "is born", text: "" };
    case "death":
      return { verb: "is killed", text: "" };
    case "event": {
      const [, text, place, module] = happening;
      return { verb: "handles", text, place, aside: place ? within(module) : "no plan" };
    }
    case "post":
      return { verb: "posts", text: happening[1], aside: because(happening[2]) };
    case "step": {
      const [, text, place, module, failure] = happening;
      return { verb: failure === null ? "steps" : "fails", text, place, aside: failure ?? within(module) };
    }
    case "failure": {
      const [, text, place, notes, isHandled] = happening;
      return { verb: "fails", text, place, notes, aside: isHandled ? "handled" : "not handled" };
    }
    case "discard":
      return { verb: "drops", text: `plan ${happening[1]}`, aside: "its goal is reached or dropped" };
    case "loss": {
      const [, reason, cause, place, options] = happening;
      const text = `${options[2]} ${options[2] === 1 ? "option" : "options"} for ${options[0].join("/")}`;
      return { verb: "loses", text, place, options, aside: `${reason}: ${cause}` };
    }
    case "action": {
      const [, environment, text, result, failure] = happening;
      const aside = `in ${environment}${failure === null ? (result ? ` → ${result}` : "") : `: ${failure}`}`;
      return { verb: failure === null ? "acts" : "fails", text, aside };
    }
    case "message": {
      const [, from, to, , performative, content] = happening;
      return { verb: "sends", text: `${performative} ${content}`, aside: `to ${to}${within(from) ? `, as ${from}` : ""}` };
    }
    case "receive": {
      const sent = run.sent.get(happening[1]);
      if (!sent) return { verb: "reads", text: `message ${happening[1]}` };
      return { verb: "reads", text: `${sent.message[4]} ${sent.message[5]}`, aside: `from ${sent.agent}` };
    }
    case "print": {
      const [prefix, text] = [`[${moment.agent}] `, happening[1]];
      return { verb: "prints", text: text.slice(text.startsWith(prefix) ? prefix.length : 0).trimEnd() };
    }
    case "report":
      return { verb: "warning", text: happening[1], place: happening[2], notes: happening[3] };
    case "belief": {
      const [, text, was, by, place, module] = happening;
      const verb = text === null ? "forgets" : was === null ? "believes" : "revises";
      const notes = text !== null && was !== null ? [`was ${was}`] : [];
      return { verb, text: text ?? was ?? "", place, notes, aside: within(module) ?? because(by) };
    }
  }
}
