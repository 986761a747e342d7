import * as vscode from "vscode";
import { registerCommands } from "./commands";
import { registerDebugger } from "./debugging";
import { GraphPanel } from "./graph/panel";
import { InspectorPanel } from "./inspector";
import { adaptLenses } from "./lenses";
import { Panels } from "./panels";
import { Runs } from "./runs";
import { Server } from "./server";
import { StatusItem } from "./status";
import { TestExplorer } from "./testing";

let started: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = new Server(context.extensionPath, (lenses) => adaptLenses(lenses, runs));
  const runs: Runs = new Runs(server);
  const tests = new TestExplorer(server);
  const inspectors = new Panels((program) => new InspectorPanel(program, server, runs));
  const graphs = new Panels((program) => new GraphPanel(program, server, runs, context.extensionUri));
  context.subscriptions.push(
    server,
    runs,
    tests,
    inspectors,
    graphs,
    new StatusItem(server, runs),
    runs.onDidChange(() => {
      server.refreshLenses();
    }),
    registerDebugger(server),
    registerCommands({ server, runs, tests, inspectors, graphs }),
  );
  started = server;
  await server.start();
}

export async function deactivate(): Promise<void> {
  await started?.stop();
}
