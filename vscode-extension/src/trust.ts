import * as vscode from "vscode";

/** The server's commands that run nothing. Any other needs trust, as a program can start processes. */
const HARMLESS = ["fleece.graph", "fleece.stop"];

export const UNTRUSTED = "fleece runs programs only in a trusted workspace.";

export function checkCommand(command: string): void {
  if (!vscode.workspace.isTrusted && !HARMLESS.includes(command)) {
    throw new Error(UNTRUSTED);
  }
}

/** If not, the user is told how to change that. */
export function mayRun(): boolean {
  if (!vscode.workspace.isTrusted) {
    void offerTrust();
  }
  return vscode.workspace.isTrusted;
}

async function offerTrust(): Promise<void> {
  if (await vscode.window.showWarningMessage(UNTRUSTED, "Manage Workspace Trust")) {
    await vscode.commands.executeCommand("workbench.trust.manage");
  }
}
