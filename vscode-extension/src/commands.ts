import * as vscode from "vscode";
import { debug, stepCycle } from "./debugging";
import { reporting } from "./errors";
import { currentFile } from "./files";
import type { Panels } from "./panels";
import { chooseProgram } from "./programs";
import type { Runs } from "./runs";
import type { Server } from "./server";
import { showMenu } from "./status";
import type { TestExplorer } from "./testing";
import { mayRun } from "./trust";

interface Parts {
  server: Server;
  runs: Runs;
  tests: TestExplorer;
  inspectors: Panels;
  graphs: Panels;
}

type Action = (file: vscode.Uri | undefined, detail: unknown) => unknown;

export function registerCommands({ server, runs, tests, inspectors, graphs }: Parts): vscode.Disposable {
  const onProgram =
    (act: (program: vscode.Uri) => Promise<void>): Action =>
    async (file) => {
      const program = (await server.start()) && (await chooseProgram(server, file));
      if (program) {
        await act(program);
      }
    };
  const ifTrusted =
    (action: Action): Action =>
    (file, detail) =>
      mayRun() && action(file, detail);

  const actions: Record<string, Action> = {
    run: ifTrusted(onProgram((program) => runs.start(program))),
    debug: ifTrusted(onProgram(debug)),
    inspect: ifTrusted(onProgram((program) => inspectors.show(program))),
    graph: onProgram((program) => graphs.show(program)),
    test: ifTrusted((file, name) => file && tests.runInFile(file, typeof name === "string" ? name : undefined)),
    stop: (file) => stop(server, runs, file),
    stepCycle: () => stepCycle("stepCycle"),
    stepCycleBack: () => stepCycle("stepCycleBack"),
    restart: () => server.restart(),
    showOutput: () => {
      runs.output.show();
    },
    showLog: () => {
      server.log.show();
    },
    showMenu: () => showMenu(runs),
  };
  // The language client registers the server's `fleece.run` and the like, so these ids must differ.
  const register = ([name, action]: [string, Action]) =>
    vscode.commands.registerCommand(`fleece.editor.${name}`, (file: unknown, detail: unknown) =>
      reporting(() => action(file instanceof vscode.Uri ? file : undefined, detail)),
    );
  return vscode.Disposable.from(...Object.entries(actions).map(register));
}

async function stop(server: Server, runs: Runs, file = currentFile()): Promise<void> {
  const isInDoubt = file && runs.live.length > 1 && !runs.isLive(file);
  const program = isInDoubt ? await chooseProgram(server, file) : file;
  if (isInDoubt && !program) {
    return;
  }
  if (server.health !== "ready" || (await runs.stop(program)) === 0) {
    void vscode.window.showInformationMessage("fleece: nothing is running");
  }
}
