// The history of a run, and its state at one position. Moving does or undoes only the changes in between.

/** How many at the front pass a test that all later ones fail.
 * @template T @param {T[]} list @param {(value: T) => boolean} passes */
export function countLeading(list, passes) {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(/** @type {T} */ (list[middle]))) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** @template K, V @param {Map<K, V[]>} map @param {K} key @param {V} value */
export function pushTo(map, key, value) {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

export class Run {
  /** The first position. A position is the number of moments since the run began. */
  first = 0;
  position = 0;
  /** Raised by each update, so that views know when to build their lists again. */
  revision = 0;
  /** @type {Moment[]} */
  moments = [];
  /** @type {Entry[]} */
  entries = [];
  /** @type {Item[]} */
  inactive = [];
  /** The messages by id. @type {Map<string, {agent: string, message: Message}>} */
  sent = new Map();
  /** @type {Map<Maybe<string>, Map<number, Item>>} */
  #slots = new Map();
  /** @type {Map<Maybe<string>, Moment[]>} */
  #momentsOf = new Map();

  /** @param {Update} update */
  constructor(update) {
    /** @type {About} */
    this.about = update;
    this.accept(update);
  }

  get last() {
    return this.first + this.moments.length;
  }

  /** The moment that led to the position. */
  get moment() {
    return this.moments[this.position - this.first - 1];
  }

  /** All that live at some time in the history. */
  get agents() {
    return [...this.#slots.keys()].filter((owner) => owner !== null);
  }

  /** @param {Maybe<string>} owner @returns {Map<number, Item>} */
  slotsOf(owner) {
    return this.#slots.get(owner) ?? new Map();
  }

  /** @param {Maybe<string>} agent */
  momentsOf(agent) {
    return this.#momentsOf.get(agent) ?? [];
  }

  /** The agent's latest moment up to a position, or with `offset` one after that. @param {Maybe<string>} agent */
  latestOf(agent, position = this.position, offset = 0) {
    const moments = this.momentsOf(agent);
    return moments[countLeading(moments, (moment) => moment.at <= position) - 1 + offset];
  }

  /** @param {number} position */
  seek(position) {
    const target = Math.max(this.first, Math.min(this.last, position));
    while (this.position < target) {
      this.position++;
      for (const change of this.moment?.changes ?? []) this.#put(change.owner, change.slot, change.now);
    }
    for (; this.position > target; this.position--) {
      const changes = this.moment?.changes ?? [];
      for (let index = changes.length - 1; index >= 0; index--) {
        const change = /** @type {Change} */ (changes[index]);
        this.#put(change.owner, change.slot, change.was);
      }
    }
  }

  /** Says whether the update fits. The position stays, unless it was at the end. @param {Update} update */
  accept(update) {
    const { pool, base, moments, from, folded, inactive, ...about } = update;
    if (!base && (from < this.first || from > this.last)) return false;
    const wanted = this.position === this.last ? Infinity : this.position;
    /** @type {any[]} */
    const values = [];
    for (const value of pool) values.push(Array.isArray(value) ? value.map((index) => values[index]) : value);
    if (base) {
      this.#slots.clear();
      this.first = this.position = from;
      for (const [slot, owner, item] of base) this.#put(values[owner], slot, values[item]);
    }
    this.seek(from);
    this.moments.length = from - this.first;
    for (const moment of moments) this.#append(moment, values);
    this.first += this.moments.splice(0, Math.max(0, folded - this.first)).length;
    this.about = about;
    this.inactive = values[inactive];
    this.#index();
    this.seek(wanted);
    return true;
  }

  /** @param {Update["moments"][number]} pooled @param {any[]} values */
  #append([round, agent, happenings, changes], values) {
    /** @type {Moment} */
    const moment = { at: ++this.position, round, agent: values[agent], entries: [], changes: [] };
    moment.entries = happenings.map((index) => ({ moment, happening: values[index] }));
    for (let index = 0; index < changes.length; index += 2) {
      const [slot, now] = [changes[index] ?? 0, values[changes[index + 1] ?? 0]];
      const owner = now?.[0] === "environment" ? null : moment.agent;
      moment.changes.push({ owner, slot, now, was: this.#slots.get(owner)?.get(slot) ?? null });
      this.#put(owner, slot, now);
    }
    this.moments.push(moment);
  }

  #index() {
    this.revision++;
    this.entries = [];
    this.sent.clear();
    this.#momentsOf.clear();
    for (const moment of this.moments) {
      pushTo(this.#momentsOf, moment.agent, moment);
      for (const entry of moment.entries) {
        const message = entry.happening;
        this.entries.push(entry);
        if (message[0] === "message") this.sent.set(message[6], { agent: moment.agent, message });
      }
    }
    // Those who died before the history starts.
    for (const [owner, slots] of this.#slots) {
      if (owner !== null && !slots.size && !this.#momentsOf.has(owner)) this.#slots.delete(owner);
    }
  }

  /** @param {Maybe<string>} owner @param {number} slot @param {Maybe<Item>} item */
  #put(owner, slot, item) {
    let slots = this.#slots.get(owner);
    if (!slots) this.#slots.set(owner, (slots = new Map()));
    if (item) slots.set(slot, item);
    else slots.delete(slot);
  }
}
