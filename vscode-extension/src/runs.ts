import * as vscode from "vscode";
import { MessageType } from "vscode-languageclient/node";
import { messageOf, reporting } from "./errors";
import { isSameFile, nameOf } from "./files";
import type { Server } from "./server";
import { RunTerminal, Style } from "./terminal";

const ENDED = /^the run of (.+) has ended$/;

/** The runs that the user has started, and their output. */
export class Runs implements vscode.Disposable {
  readonly output = new RunTerminal(() => void reporting(() => this.live.length > 0 && this.stop()));
  live: readonly vscode.Uri[] = [];

  /** How many runs of each file name have yet to end. The server's notice has no more than the name. */
  private readonly unended = new Map<string, number>();
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly started = new vscode.EventEmitter<vscode.Uri>();
  private readonly subscriptions: vscode.Disposable;

  /** `live` has changed. */
  readonly onDidChange = this.changed.event;
  /** The server has a new run of the program, which may be over already. */
  readonly onDidStart = this.started.event;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      server.onDidPrint(({ type, message }) => {
        const ended = type === MessageType.Info ? ENDED.exec(message)?.[1] : undefined;
        const severity = type === MessageType.Error ? Style.error : type === MessageType.Warning && Style.warning;
        this.output.appendLine(ended ? `— ${ended} has ended` : message, ended ? Style.quiet : severity || Style.plain);
        if (ended) {
          this.countEnd(ended);
        }
      }),
      server.onDidChangeHealth(() => {
        this.unended.clear();
        this.setLive([]);
      }),
    );
  }

  isLive(program: vscode.Uri): boolean {
    return this.live.some((other) => isSameFile(other, program));
  }

  async start(program: vscode.Uri): Promise<void> {
    const name = nameOf(program);
    if (this.isLive(program)) {
      // Otherwise the end of the old run would show among the new one's output.
      await this.stop(program);
    }
    this.output.show();
    if (this.live.length === 0) {
      this.output.clear();
    }
    this.output.appendLine(`— Running ${vscode.workspace.asRelativePath(program)}; Ctrl-C stops it`, Style.quiet);
    this.unended.set(name, (this.unended.get(name) ?? 0) + 1);
    try {
      const { status } = await this.server.execute<{ status: string }>("fleece.run", program);
      if (status === "running" && this.unended.has(name) && !this.isLive(program)) {
        this.setLive([...this.live, program]);
      }
      this.started.fire(program);
    } catch (error) {
      this.countEnd(name);
      this.output.appendLine(messageOf(error), Style.error);
      throw new Error(`${name} did not start. The terminal says why.`, { cause: error });
    }
  }

  /** Stops the program's run, or all runs if it has none, and says how many that was. */
  async stop(program?: vscode.Uri): Promise<number> {
    const only = program && this.isLive(program) ? program : undefined;
    const { stopped } = await this.server.execute<{ stopped: number }>("fleece.stop", only);
    this.setLive(only ? this.live.filter((other) => !isSameFile(other, only)) : []);
    return stopped;
  }

  /** For whoever has seen from a run's state that it is over. */
  noteEnd(program: vscode.Uri): void {
    if (this.isLive(program)) {
      this.setLive(this.live.filter((other) => !isSameFile(other, program)));
    }
  }

  dispose(): void {
    vscode.Disposable.from(this.subscriptions, this.changed, this.started, this.output).dispose();
  }

  private countEnd(name: string): void {
    const left = (this.unended.get(name) ?? 0) - 1;
    if (left > 0) {
      this.unended.set(name, left);
    } else {
      this.unended.delete(name);
      this.setLive(this.live.filter((program) => nameOf(program) !== name));
    }
  }

  private setLive(live: readonly vscode.Uri[]): void {
    this.live = live;
    void vscode.commands.executeCommand("setContext", "fleece.isRunning", live.length > 0);
    this.changed.fire();
  }
}
