import * as vscode from "vscode";
import { messageOf } from "./errors";
import { isSource, nameOf } from "./files";
import { Refresher } from "./refresher";
import type { Server } from "./server";
import { runTests } from "./test-run";
import { mayRun } from "./trust";

const CANDIDATES = "**/{*.asl,*_test.2apl}";
const RESCAN_MS = 300;

/** Keeps the Test Explorer's tree: files, and under an AgentSpeak file its `@[test]` plans. */
export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("fleece", "fleece");
  private readonly profile: vscode.TestRunProfile;
  private readonly stale = new Set<string>();
  private readonly refresher: Refresher;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    const run = (request: vscode.TestRunRequest) => (mayRun() ? runTests(server, this.controller, request) : undefined);
    this.profile = this.controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, run, true);
    this.controller.refreshHandler = () => this.discover();
    this.refresher = new Refresher(
      RESCAN_MS,
      () => this.scanStale(),
      (error) => {
        server.log.warn(`The list of tests is out of date: ${messageOf(error)}`);
      },
    );
    const markFile = (file: vscode.Uri) => {
      this.markStale(file);
    };
    const markDocument = (document: vscode.TextDocument) => {
      if (isSource(document)) {
        this.markStale(document.uri);
      }
    };
    const disk = vscode.workspace.createFileSystemWatcher(CANDIDATES);
    this.subscriptions = vscode.Disposable.from(
      disk,
      disk.onDidCreate(markFile),
      disk.onDidChange(markFile),
      disk.onDidDelete(markFile),
      vscode.workspace.onDidOpenTextDocument(markDocument),
      vscode.workspace.onDidCloseTextDocument(markDocument),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        markDocument(document);
      }),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.discover()),
      server.onDidChangeHealth((health) => health === "ready" && this.discover()),
    );
  }

  /** Runs a file's tests, or the one named, as the Test Explorer would. */
  async runInFile(file: vscode.Uri, name: string | undefined): Promise<void> {
    const item = await this.scan(file);
    const chosen = name === undefined ? item : item?.children.get(name);
    if (!chosen) {
      throw new Error(`${nameOf(file)} has no such test`);
    }
    await runTests(this.server, this.controller, new vscode.TestRunRequest([chosen], undefined, this.profile));
  }

  dispose(): void {
    vscode.Disposable.from(this.subscriptions, this.refresher, this.controller).dispose();
  }

  private async discover(): Promise<void> {
    const open = vscode.workspace.textDocuments.filter(isSource).map((document) => document.uri);
    const listed = [...this.controller.items].map(([id]) => vscode.Uri.parse(id));
    for (const file of [...open, ...listed]) {
      this.markStale(file);
    }
    for (const file of await vscode.workspace.findFiles(CANDIDATES)) {
      this.markStale(file);
    }
  }

  private markStale(file: vscode.Uri): void {
    this.stale.add(file.toString());
    this.refresher.request();
  }

  private async scanStale(): Promise<boolean> {
    for (const id of this.server.health === "ready" ? this.stale : []) {
      this.stale.delete(id);
      await this.scan(vscode.Uri.parse(id));
    }
    return false;
  }

  private async scan(file: vscode.Uri): Promise<vscode.TestItem | undefined> {
    const text = await textOf(file);
    // Most files cannot hold a test, and need not be asked about.
    const plans = file.path.endsWith(".asl") && text?.includes("test") ? await this.testPlans(file) : [];
    if (plans.length === 0 && (text === undefined || !file.path.endsWith("_test.2apl"))) {
      this.controller.items.delete(file.toString());
      return undefined;
    }
    const id = file.toString();
    const item = this.controller.items.get(id) ?? this.controller.createTestItem(id, nameOf(file), file);
    item.description = vscode.workspace.asRelativePath(file).slice(0, -nameOf(file).length - 1) || undefined;
    item.children.replace(plans);
    this.controller.items.add(item);
    return item;
  }

  private async testPlans(file: vscode.Uri): Promise<vscode.TestItem[]> {
    const plans = new Map<string, vscode.TestItem>();
    for (const { command, range } of await this.server.lenses(file)) {
      const name: unknown = command?.command === "fleece.test" && command.arguments?.[1];
      if (typeof name === "string" && !plans.has(name)) {
        const item = this.controller.createTestItem(name, name, file);
        item.range = new vscode.Range(range.start.line, range.start.character, range.end.line, range.end.character);
        plans.set(name, item);
      }
    }
    return [...plans.values()];
  }
}

async function textOf(file: vscode.Uri): Promise<string | undefined> {
  try {
    const bytes = await vscode.workspace.fs.readFile(file);
    const open = vscode.workspace.textDocuments.find((document) => document.uri.toString() === file.toString());
    // Without its zero bytes, a word in UTF-16 reads as it does in UTF-8.
    return open?.getText() ?? new TextDecoder().decode(bytes).replaceAll("\0", "");
  } catch {
    return undefined;
  }
}
