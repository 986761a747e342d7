// Lays a mind out as sections of lines, with its latest changes marked.
import { counted, element, highlighted, optionRows, span } from "./dom.js";
import { placeLink } from "./editor.js";
import { pushTo } from "./run.js";

/** @typedef {{text: string, draw: () => HTMLElement}} Line */
/** @typedef {{title: string, note: string, lines: Line[], isInstance?: boolean}} Section */
/** @typedef {"" | "added" | "changed" | "removed"} Mark */
/** @template T @typedef {{item: T, was: Maybe<T>, mark: Mark}} Marked */

const DEEPEST_INDENT = 12;
const SCOPE_COLOURS = 5;

/** @param {string} a @param {string} b */
const compareText = (a, b) => Number(a > b) - Number(a < b);

export class Outline {
  /** @type {Section[]} */
  sections = [];
  /** @type {Map<string, Marked<Item>[]>} */
  #byKind = new Map();
  /** @type {Map<number, Marked<Items["frame"]>[]>} */
  #frames = new Map();

  /** @param {Map<number, Item>} slots @param {Change[]} changes @param {Maybe<RegExp>} pattern */
  constructor(slots, changes, pattern) {
    this.pattern = pattern;
    /** @type {Map<number, Maybe<Item>>} */
    const before = new Map();
    for (const { owner, slot, was } of changes) if (owner !== null && !before.has(slot)) before.set(slot, was);
    for (const [slot, item] of slots) {
      const was = before.get(slot);
      const mark = was === undefined ? "" : was ? "changed" : "added";
      pushTo(this.#byKind, item[0], { item, was: was === undefined ? item : was, mark });
    }
    for (const [slot, was] of before) {
      if (was && !slots.has(slot)) pushTo(this.#byKind, was[0], { item: was, was, mark: "removed" });
    }
    for (const frame of this.#all("frame")) pushTo(this.#frames, frame.item[1], frame);
    if (this.#byKind.has("module")) this.#addInstances();
    else this.#addAgentSpeak();
  }

  /** @template {keyof Items} K @param {K} kind */
  #all(kind) {
    return /** @type {Marked<Items[K]>[]} */ (this.#byKind.get(kind) ?? []);
  }

  /** @param {string} title @param {Line[]} lines */
  #add(title, lines, note = "") {
    if (lines.length) this.sections.push({ title, note, lines });
  }

  /** @param {string} classes @param {string} text @param {() => Child[]} after @returns {Line} */
  #line(classes, text, after = () => []) {
    return { text, draw: () => element("div", `row ${classes}`, highlighted(text, this.pattern), ...after()) };
  }

  /** A list, with what came and went since `was`. Each is its text, and perhaps a remark.
   * @param {string} kind @param {string[][]} now @param {string[][]} was */
  #compared(kind, now, was) {
    const [has, had] = [new Set(now.map(String)), new Set(was.map(String))];
    /** @param {string[]} parts @param {Mark} mark */
    const line = ([text = "", remark], mark) => this.#line(`${kind} ${mark}`, text, () => [remark && span("note", remark)]);
    const gone = was.filter((it) => !has.has(String(it))).map((it) => line(it, "removed"));
    return [...now.map((it) => line(it, had.has(String(it)) ? "" : "added")), ...gone];
  }

  /** @param {string} kind @param {string[]} now @param {string[]} was */
  #texts(kind, now, was = []) {
    return this.#compared(kind, now.map((text) => [text]), was.map((text) => [text]));
  }

  /** @param {Marked<Items["belief"]>[]} beliefs */
  #beliefLines(beliefs) {
    beliefs.sort(({ item: a }, { item: b }) => Number(a[6]) - Number(b[6]) || compareText(a[3], b[3]) || a[4] - b[4]);
    return beliefs.map(({ item: [, , , , , text, isRule, place], mark }) =>
      this.#line(`${isRule ? "rule" : "belief"} ${mark}`, text, () => [placeLink(place)]),
    );
  }

  /** Innermost first. @param {number} intention */
  #framesOf(intention) {
    return (this.#frames.get(intention) ?? []).sort((a, b) => b.item[2] - a.item[2]);
  }

  /** @param {Marked<Items["frame"]>} frame */
  #frameLines({ item: [, , , trigger, step, place, bindings, options], mark }) {
    const lines = [this.#line(`trigger ${mark}`, trigger, () => [placeLink(place)])];
    if (mark === "removed") return lines;
    if (step !== null) lines.push(this.#line(`under step ${mark}`, step));
    if (bindings.length) lines.push(this.#line(`under bindings ${mark}`, bindings.map((pair) => pair.join(" = ")).join(",  ")));
    const tables = options.flatMap((table, index) => {
      const caption = `${index ? "each with any of " : ""}${counted(table[2], "option")}`;
      return [{ text: "", draw: () => element("div", "row option note", caption) }, ...optionRows(table, this.pattern)];
    });
    return lines.concat(tables);
  }

  /** @param {Marked<Items["intention"]>[]} intentions @param {string} noun @param {string} waiting */
  #addIntentions(intentions, noun, waiting) {
    for (const { item: [, id, waitsFor], mark } of intentions.sort((a, b) => a.item[1] - b.item[1])) {
      const note = mark === "removed" ? "ended" : waitsFor === null ? "ready" : `${waiting} ${waitsFor}`;
      this.#add(`${noun} ${id}`, this.#framesOf(id).flatMap((frame) => this.#frameLines(frame)), note);
    }
  }

  #addAgentSpeak() {
    const [queues] = this.#all("queues");
    const [, events = [], mail = []] = queues?.item ?? [];
    const loads = this.#all("loads")[0]?.item[1] ?? [];
    const intentions = this.#all("intention");
    this.#addNamespaces(loads);
    const frames = intentions.sort((a, b) => a.item[1] - b.item[1]).flatMap(({ item }) => this.#framesOf(item[1]).reverse());
    const triggers = frames.filter(({ mark }) => mark !== "removed").map(({ item }) => item[3]);
    const goals = triggers.concat(events).filter((trigger) => trigger.startsWith("+!"));
    this.#add("Goals", goals.map((goal) => this.#line("goal", goal.slice(2))));
    this.#addIntentions(intentions, "Intention", "waiting for");
    this.#add("Events", this.#texts("event", events, queues?.was?.[1]));
    this.#add("Mail", this.#texts("mail", mail, queues?.was?.[2]));
    const modules = loads.map(([file, namespace, locals]) =>
      this.#line("load", namespace, () => [locals.length > 0 && span("note", `with ${locals.join(", ")}`), placeLink([file, 1, 1], file)]),
    );
    this.#add("Modules", modules, "by namespace");
  }

  /** @param {Load[]} loads */
  #addNamespaces(loads) {
    /** @type {Map<string, Marked<Items["belief"]>[]>} */
    const namespaces = new Map();
    for (const belief of this.#all("belief")) pushTo(namespaces, belief.item[2], belief);
    /** @param {string} name */
    const order = (name) => (name === "default" ? 0 : name.startsWith("#") ? 2 : 1);
    for (const [name, beliefs] of [...namespaces].sort(([a], [b]) => order(a) - order(b) || compareText(a, b))) {
      const owner = loads.find(([, , locals]) => locals.includes(name));
      const files = loads.filter(([, namespace]) => namespace === name).map(([file]) => file);
      const note = owner ? `${name.replace(/^#\d+/, "")}, local to ${owner[0]} as ${owner[1]}` : files.join(", ");
      this.#add(name ? `Beliefs in ${name}` : "Beliefs", this.#beliefLines(beliefs), note);
    }
  }

  /** Depth first, with siblings in the order of the agent's tree. */
  #treeOrder() {
    const places = new Map(this.#all("tree")[0]?.item[1].map((id, index) => [id, index]));
    const modules = this.#all("module").sort((a, b) => (places.get(a.item[1]) ?? places.size) - (places.get(b.item[1]) ?? places.size));
    const ids = new Set(modules.map(({ item }) => item[1]));
    /** @type {Map<Maybe<string>, Marked<Items["module"]>[]>} */
    const children = new Map();
    for (const module of modules) pushTo(children, ids.has(module.item[3] ?? "") ? module.item[3] : null, module);
    /** @param {Maybe<string>} id @param {number} depth */
    const take = (id, depth) => {
      const below = (children.get(id) ?? []).map((module) => ({ module, depth }));
      children.delete(id);
      return below.reverse();
    };
    const pending = take(null, 0);
    const ordered = [];
    for (let next = pending.pop(); next; next = pending.pop()) {
      ordered.push(next);
      for (const child of take(next.module.item[1], next.depth + 1)) pending.push(child);
    }
    return ordered;
  }

  #addInstances() {
    const tree = this.#treeOrder();
    const scopes = new Map([...new Set(tree.map(({ module }) => module.item[5]))].map((root, index) => [root, index]));
    const lines = tree.map(({ module: { item: [, id, file, , link, scope, until], mark }, depth }) => ({
      text: `${id} ${file ?? ""}`,
      draw: () => {
        const how = `${link === "section" ? "in the Include section" : link}${until ? ` until ${until}` : ""}`;
        const indent = span("branch", depth > 0 && `${"  ".repeat(Math.min(depth, DEEPEST_INDENT) - 1)}└`);
        const chip = span(`scope scope-${(scopes.get(scope) ?? 0) % SCOPE_COLOURS}`, `scope ${scope}`);
        const classes = `row instance ${mark === "changed" ? "" : mark}`;
        const source = file === null ? null : placeLink([file, 1, 1], file);
        return element("div", classes, depth > 0 && indent, highlighted(id, this.pattern), chip, span("note", how), source);
      },
    }));
    this.#add("Module tree", lines, counted(scopes.size, "sharing scope"));
    /** @type {Map<Maybe<string>, Marked<Items["belief"]>[]>} */
    const beliefs = new Map();
    for (const belief of this.#all("belief")) pushTo(beliefs, belief.item[1], belief);
    /** @type {Map<Maybe<string>, Marked<Items["intention"]>[]>} */
    const plans = new Map();
    for (const plan of this.#all("intention")) pushTo(plans, plan.item[3], plan);
    for (const { module } of tree.filter(({ module }) => module.mark !== "removed")) {
      this.#addInstance(module, beliefs.get(module.item[1]) ?? [], plans.get(module.item[1]) ?? []);
    }
  }

  /** @param {Marked<Items["module"]>} module @param {Marked<Items["belief"]>[]} beliefs @param {Marked<Items["intention"]>[]} plans */
  #addInstance({ item, was }, beliefs, plans) {
    const [, id, , , , , , exposed, goals, importedBeliefs, importedGoals, mail] = item;
    /** @param {Import[]} imports */
    const sourced = (imports = []) => imports.map(([text, from, isOnDemand]) => [text, `from ${from}${isOnDemand ? ", on demand" : ""}`]);
    this.sections.push({ title: id, note: exposed.length ? `interface: ${exposed.join(", ")}` : "", lines: [], isInstance: true });
    this.#add("Beliefs", this.#beliefLines(beliefs));
    this.#add("Imported beliefs", this.#compared("import", sourced(importedBeliefs), sourced(was?.[9])));
    this.#add("Goals", this.#texts("goal", goals, was?.[8]));
    this.#add("Imported goals", this.#compared("import", sourced(importedGoals), sourced(was?.[10])));
    this.#addIntentions(plans, "Plan", "blocked:");
    this.#add("Mail", this.#texts("mail", mail, was?.[11]));
  }
}
