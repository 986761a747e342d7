import * as vscode from "vscode";
import { nameOf } from "./files";
import type { Runs } from "./runs";
import type { Server } from "./server";
import { UNTRUSTED } from "./trust";

/** Shows how the server is, and what runs. */
export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  private readonly subscriptions: vscode.Disposable;

  constructor(server: Server, runs: Runs) {
    const update = () => {
      [this.item.text, this.item.tooltip] = describe(server, runs);
      this.item.backgroundColor =
        server.health === "stopped" ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    };
    this.subscriptions = vscode.Disposable.from(
      server.onDidChangeHealth(update),
      runs.onDidChange(update),
      vscode.workspace.onDidGrantWorkspaceTrust(update),
    );
    this.item.name = "fleece";
    this.item.command = "fleece.editor.showMenu";
    update();
    this.item.show();
  }

  dispose(): void {
    vscode.Disposable.from(this.subscriptions, this.item).dispose();
  }
}

function describe(server: Server, runs: Runs): [text: string, tooltip: string] {
  const [first, second] = runs.live;
  if (server.health === "stopped") {
    return ["$(error) fleece: no server", "The server is not running. Click to restart it, or to see its log."];
  }
  if (server.health === "starting") {
    return ["$(loading~spin) fleece", "The server is starting."];
  }
  if (first) {
    const all = runs.live.map((program) => vscode.workspace.asRelativePath(program)).join(", ");
    return [`$(play-circle) fleece: running ${second ? `${runs.live.length} programs` : nameOf(first)}`, all];
  }
  return vscode.workspace.isTrusted
    ? ["$(check) fleece", `${server.executable?.version ?? "The server"} is ready.`]
    : ["$(shield) fleece: analysis only", UNTRUSTED];
}

export async function showMenu(runs: Runs): Promise<void> {
  const stops = runs.live.map((program) => ({
    label: `$(debug-stop) Stop ${vscode.workspace.asRelativePath(program)}`,
    action: "stop",
    program,
  }));
  const items: { label: string; action: string; program?: vscode.Uri }[] = [
    ...stops,
    { label: "$(output) Show Output of Runs", action: "showOutput" },
    { label: "$(list-flat) Show Server Log", action: "showLog" },
    { label: "$(debug-restart) Restart Server", action: "restart" },
  ];
  const choice = await vscode.window.showQuickPick(items, { placeHolder: "fleece" });
  if (choice) {
    await vscode.commands.executeCommand(`fleece.editor.${choice.action}`, choice.program);
  }
}
