import * as vscode from "vscode";
import { nameOf } from "./files";

export interface Panel {
  readonly view: vscode.WebviewPanel;
  /** Fills it, or brings it up to date. */
  load(): Promise<void>;
}

/** Panels of one kind, with at most one for each program. */
export class Panels implements vscode.Disposable {
  private readonly open = new Map<string, Panel>();

  constructor(private readonly create: (program: vscode.Uri) => Panel) {}

  async show(program: vscode.Uri): Promise<void> {
    const key = program.toString();
    const existing = this.open.get(key);
    if (existing) {
      existing.view.reveal(undefined, true);
      await existing.load();
      return;
    }
    const panel = this.create(program);
    this.open.set(key, panel);
    panel.view.onDidDispose(() => this.open.delete(key));
    try {
      await panel.load();
    } catch (error) {
      panel.view.dispose();
      throw error;
    }
  }

  dispose(): void {
    for (const { view } of [...this.open.values()]) {
      view.dispose();
    }
  }
}

/** A view beside the source, which may load files only from `resources`. */
export function createView(type: string, title: string, resources: vscode.Uri[]): vscode.WebviewPanel {
  return vscode.window.createWebviewPanel(
    type,
    title,
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, enableForms: false, retainContextWhenHidden: true, localResourceRoots: resources },
  );
}

/** Opens a file without covering the panel that was clicked. */
export async function showSource(view: vscode.WebviewPanel, file: vscode.Uri, at?: vscode.Position): Promise<void> {
  const document = await vscode.workspace.openTextDocument(file).then(undefined, () => {
    throw new Error(`${nameOf(file)} cannot be opened. It may be built in, or inside a jar.`);
  });
  const editors = vscode.window.visibleTextEditors.filter((editor) => editor.viewColumn !== undefined);
  const editor = editors.find((it) => it.document === document) ?? editors[0];
  const elsewhere = view.viewColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
  await vscode.window.showTextDocument(document, {
    viewColumn: editor?.viewColumn ?? elsewhere,
    selection: at && new vscode.Range(at, at),
  });
}
