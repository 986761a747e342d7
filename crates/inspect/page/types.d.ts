// The data of the page, as `src/page/tuples.rs` and `src/page/update.rs` write it.

type Maybe<T> = T | null;
type Place = [file: string, line: number, column: number];
type Options = [variables: string[], rows: string[][], count: number];
type Load = [file: string, namespace: string, locals: string[]];
type Import = [text: string, from: string, isOnDemand: boolean];
/** A scalar is its JSON text. */
type PackedJson = string | ["array", PackedJson[]] | ["object", [string, PackedJson][]];

/** What a slot holds, by kind. A mind is a set of these. */
interface Items {
  agent: ["agent"];
  belief: [kind: "belief", module: Maybe<string>, namespace: string, predicate: string, rank: number, text: string, isRule: boolean, place: Maybe<Place>];
  intention: [kind: "intention", id: number, waitsFor: Maybe<string>, module: Maybe<string>];
  frame: [kind: "frame", intention: number, level: number, trigger: string, step: Maybe<string>, place: Maybe<Place>, bindings: [string, string][], options: Options[]];
  queues: [kind: "queues", events: string[], mail: string[]];
  loads: [kind: "loads", loads: Load[]];
  module: [kind: "module", id: string, file: Maybe<string>, parent: Maybe<string>, link: string, scope: string, until: Maybe<string>, exposed: string[], goals: string[], importedBeliefs: Import[], importedGoals: Import[], mail: string[]];
  tree: [kind: "tree", ids: string[]];
  environment: [kind: "environment", name: string, state: PackedJson];
}
type Item = Items[keyof Items];

type Message = [kind: "message", from: Maybe<string>, to: string, holder: string, performative: string, content: string, id: string];
type Happening =
  | ["birth"]
  | ["death"]
  | [kind: "event", trigger: string, plan: Maybe<Place>, module: Maybe<string>]
  | [kind: "post", trigger: string, by: Maybe<string>]
  | [kind: "step", step: string, place: Maybe<Place>, module: Maybe<string>, failure: Maybe<string>]
  | [kind: "failure", message: string, place: Maybe<Place>, notes: string[], isHandled: boolean]
  | [kind: "discard", plan: number, module: string]
  | [kind: "loss", reason: string, cause: string, place: Maybe<Place>, options: Options]
  | [kind: "action", environment: string, action: string, result: Maybe<string>, failure: Maybe<string>]
  | Message
  | [kind: "receive", id: string]
  | [kind: "print", text: string]
  | [kind: "report", message: string, place: Maybe<Place>, notes: string[]]
  | [kind: "belief", text: Maybe<string>, was: Maybe<string>, by: Maybe<string>, place: Maybe<Place>, module: Maybe<string>];

interface About {
  cursor: number;
  start: { program: string; bindings: Maybe<string>; set: string[]; seed: number; clock: string };
  status: string;
  notice: Maybe<string>;
  cycles: Record<string, number>;
  limit: number;
}

interface Update extends About {
  kind: "update";
  inactive: number;
  folded: number;
  from: number;
  base: Maybe<[slot: number, owner: number, item: number][]>;
  moments: [round: number, agent: number, happenings: number[], changes: number[]][];
  pool: unknown[];
}

// What the page makes of it.

/** The owner of an environment's slot is `null`. */
interface Change { owner: Maybe<string>; slot: number; now: Maybe<Item>; was: Maybe<Item> }
/** What one agent did in one round. `at` is the position just after it. */
interface Moment { at: number; round: number; agent: string; entries: Entry[]; changes: Change[] }
interface Entry { moment: Moment; happening: Happening }
type Topic = "belief" | "message" | "action" | "print" | "problem" | "loss" | "life" | "step";
interface Told { verb: string; text: string; aside?: Maybe<string>; place?: Maybe<Place>; notes?: string[]; options?: Options }
type Child = Node | string | null | undefined | false;

/** What the user has chosen to look at. The agent `null` stands for the inactive instances. */
interface Focus { agent: Maybe<string>; pattern: Maybe<RegExp>; entry: Maybe<Entry> }

interface Blockworld {
  width: number;
  height: number;
  bombs: [number, number][];
  traps: [number, number][];
  walls: [number, number][];
  bodies: Record<string, { position: [number, number]; colour: string; carrying: boolean }>;
  destroyed: number;
}

declare const acquireVsCodeApi: undefined | (() => { postMessage(message: unknown): void });
