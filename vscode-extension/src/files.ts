import * as path from "node:path";
import * as vscode from "vscode";

export const LANGUAGES = ["agentspeak", "mas2j", "jcm", "2apl", "2apl-mas"];

export function isSource(document: vscode.TextDocument): boolean {
  return document.uri.scheme === "file" && LANGUAGES.includes(document.languageId);
}

/** Whether an edit of it can change a program, as one of a belief file or of the settings can. */
export function isInput(document: vscode.TextDocument): boolean {
  return isSource(document) || (document.uri.scheme === "file" && /(\.pl|\/fleece\.toml)$/.test(document.uri.path));
}

export function isProject(file: vscode.Uri): boolean {
  return /\.(mas2j|jcm|mas)$/.test(file.path);
}

export function nameOf(file: vscode.Uri): string {
  return path.posix.basename(file.path);
}

export function folderOf(file: vscode.Uri): vscode.Uri {
  return vscode.Uri.joinPath(file, "..");
}

/** The server writes `C:` where VS Code writes `c%3A`, so its URIs are parsed before they are compared. */
export function isSameFile(a: vscode.Uri, b: vscode.Uri): boolean {
  return a.toString() === b.toString();
}

/** The file of a place in a run, which is absolute or counts from `root`. */
export function resolveFile(root: vscode.Uri, file: string): vscode.Uri {
  return vscode.Uri.file(path.resolve(root.fsPath, file));
}

/** While a panel or the output has the focus, a visible file will do. */
export function currentFile(): vscode.Uri | undefined {
  const active = vscode.window.activeTextEditor;
  const editors = active?.document.uri.scheme === "file" ? [active] : vscode.window.visibleTextEditors;
  return editors.map((editor) => editor.document).find(isSource)?.uri;
}
