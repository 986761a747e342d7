import * as vscode from "vscode";
import { messageOf, reporting } from "./errors";
import { isSameFile, nameOf, resolveFile } from "./files";
import { type Panel, createView, showSource } from "./panels";
import { Refresher } from "./refresher";
import type { Runs } from "./runs";
import type { Server } from "./server";

const POLL_MS = 500;

/** The answer of `fleece.page`. */
interface Page {
  root: string;
  status: string;
  cursor: unknown;
  html?: string;
  update?: unknown;
}

type PageMessage = { kind: "ready" } | { kind: "open"; file: string; line: number; column: number };

/** The mind inspector. The server makes its page, with a content security policy of its own. */
export class InspectorPanel implements Panel {
  readonly view: vscode.WebviewPanel;

  /** The last answer that had a whole page, and the last of all. */
  private whole: Page | undefined;
  private latest: Page | undefined;
  private pageCount = 0;
  private hasPageStarted = false;
  private isClosed = false;
  private readonly refresher: Refresher;

  constructor(
    private readonly program: vscode.Uri,
    private readonly server: Server,
    runs: Runs,
  ) {
    this.view = createView("fleece.inspector", `Minds: ${nameOf(program)}`, []);
    this.refresher = new Refresher(
      POLL_MS,
      () => this.follow(),
      (error) => {
        server.log.warn(`The inspector is behind its run: ${messageOf(error)}`);
        if (runs.isLive(program)) {
          this.refresher.request();
        }
      },
    );
    const subscriptions = vscode.Disposable.from(
      this.refresher,
      this.view.webview.onDidReceiveMessage((message: PageMessage) => reporting(() => this.receive(message))),
      this.view.onDidChangeViewState(() => {
        this.refresher.request();
      }),
      runs.onDidStart((started) => {
        if (isSameFile(started, program)) {
          this.refresher.request();
        }
      }),
    );
    this.view.onDidDispose(() => {
      this.isClosed = true;
      subscriptions.dispose();
    });
  }

  async load(): Promise<void> {
    const page = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: `Inspecting ${nameOf(this.program)}` },
      () => this.server.execute<Page>("fleece.page", this.program),
    );
    this.present(page);
  }

  private async follow(): Promise<boolean> {
    const before = this.latest;
    if (!before || !this.view.visible) {
      return false;
    }
    const page = await this.server.execute<Page>("fleece.page", this.program, { since: before.cursor });
    // If the page was replaced meanwhile, the answer does not fit it.
    if (this.latest !== before) {
      return true;
    }
    this.present(page);
    return page.status === "running";
  }

  private present(page: Page): void {
    if (this.isClosed) {
      return;
    }
    this.latest = page;
    if (page.html !== undefined) {
      this.whole = page;
      this.hasPageStarted = false;
      // VS Code ignores a text that is the same as the last.
      this.view.webview.html = `${page.html}<!-- ${++this.pageCount} -->`;
    } else if (page.update !== undefined) {
      void this.view.webview.postMessage(page.update);
    }
    if (page.status === "running") {
      this.refresher.request();
    }
  }

  private async receive(message: PageMessage): Promise<void> {
    if (message.kind === "open" && this.latest) {
      const at = new vscode.Position(Math.max(message.line - 1, 0), Math.max(message.column - 1, 0));
      await showSource(this.view, resolveFile(vscode.Uri.parse(this.latest.root), message.file), at);
    } else if (message.kind === "ready" && this.hasPageStarted && this.whole) {
      // The page has lost its updates, as it does when it moves to another window.
      this.present({ ...this.whole });
      this.refresher.request();
    } else if (message.kind === "ready") {
      this.hasPageStarted = true;
    }
  }
}
