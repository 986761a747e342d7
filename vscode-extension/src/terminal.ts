import * as vscode from "vscode";

export const Style = { plain: "0", quiet: "2", warning: "33", error: "31" } as const;
type Style = (typeof Style)[keyof typeof Style];

const CTRL_C = "\x03";
const CLEAR = "\x1b[2J\x1b[3J\x1b[H";
const AGENT = /^\[[^\]\n]+\]/gm;

/** The terminal that shows the output of runs. It has no shell. */
export class RunTerminal implements vscode.Disposable {
  private terminal: vscode.Terminal | undefined;
  /** What was written before the terminal was ready for it. */
  private held: string[] | undefined;
  private readonly written = new vscode.EventEmitter<string>();

  /** `interrupt` is called on Ctrl-C, and when the user closes the terminal. */
  constructor(private readonly interrupt: () => void) {}

  show(): void {
    this.terminal ??= this.create();
    this.terminal.show(true);
  }

  clear(): void {
    this.write(CLEAR);
  }

  appendLine(text: string, style: Style): void {
    // A program's text must not steer the terminal.
    const inert = text.replaceAll(/[^\P{Cc}\n\t]/gu, "");
    const marked = style === Style.plain ? inert.replaceAll(AGENT, "\x1b[36m$&\x1b[0m") : inert;
    this.write(`\x1b[${style}m${marked.replaceAll("\n", "\r\n")}\x1b[0m\r\n`);
  }

  dispose(): void {
    this.terminal?.dispose();
    this.written.dispose();
  }

  private write(data: string): void {
    if (this.held) {
      this.held.push(data);
    } else {
      this.written.fire(data);
    }
  }

  private create(): vscode.Terminal {
    this.held = [];
    const pty: vscode.Pseudoterminal = {
      onDidWrite: this.written.event,
      open: () => {
        this.written.fire(this.held?.join("") ?? "");
        this.held = undefined;
      },
      close: () => {
        this.terminal = this.held = undefined;
        this.interrupt();
      },
      handleInput: (keys) => {
        if (keys === CTRL_C) {
          this.interrupt();
        }
      },
    };
    return vscode.window.createTerminal({ name: "fleece", pty, isTransient: true });
  }
}
