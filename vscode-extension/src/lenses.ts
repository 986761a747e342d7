import * as vscode from "vscode";
import type { Runs } from "./runs";

/** Points the server's lenses at the editor's commands, which can show a result or start a debugger. */
export function adaptLenses(lenses: vscode.CodeLens[], runs: Runs): vscode.CodeLens[] {
  return lenses.flatMap((lens) => {
    const [target, test] = (lens.command?.arguments ?? []) as unknown[];
    if (!lens.command || typeof target !== "string") {
      return [lens];
    }
    const file = vscode.Uri.parse(target);
    const to = (action: string, title: string) =>
      new vscode.CodeLens(lens.range, { title, command: `fleece.editor.${action}`, arguments: [file, test] });
    // Only the first of a project's lenses names it, so that the row fits beside a panel.
    switch (lens.command.command) {
      case "fleece.run":
        return [to("run", lens.command.title), ...(runs.isLive(file) ? [to("stop", "Stop")] : [])];
      case "fleece.debug":
        return [to("debug", "Debug")];
      case "fleece.inspect":
        return [to("inspect", "Inspect"), to("graph", "Graph")];
      case "fleece.test":
        return [to("test", lens.command.title)];
      default:
        return [lens];
    }
  });
}
