import * as vscode from "vscode";
import { folderOf, isInput, nameOf } from "./files";
import { chooseProgram } from "./programs";
import type { Server } from "./server";
import { UNTRUSTED, mayRun } from "./trust";

const TYPE = "fleece";

export function registerDebugger(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.registerDebugConfigurationProvider(TYPE, {
      resolveDebugConfiguration: (folder, configuration) => complete(server, folder, configuration),
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      createDebugAdapterDescriptor() {
        if (!vscode.workspace.isTrusted || !server.executable) {
          throw new Error(server.executable ? UNTRUSTED : "The fleece program was not found.");
        }
        return new vscode.DebugAdapterExecutable(server.executable.path, ["dap"]);
      },
    }),
  );
}

export async function debug(program: vscode.Uri): Promise<void> {
  await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(program), launchOf(program));
}

export async function stepCycle(request: "stepCycle" | "stepCycleBack"): Promise<void> {
  const focus = vscode.debug.activeStackItem;
  if (focus?.session.type !== TYPE) {
    throw new Error("pause an agent in the debugger first");
  }
  await focus.session.customRequest(request, { threadId: focus.threadId });
}

function launchOf(program: vscode.Uri): vscode.DebugConfiguration {
  return { type: TYPE, request: "launch", name: nameOf(program), program: program.fsPath };
}

/** Without a `launch.json`, F5 gives an empty configuration. No result cancels the launch. */
async function complete(
  server: Server,
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  if (!mayRun() || !(await server.start())) {
    return undefined;
  }
  await saveInputs();
  if (given.program) {
    return { cwd: folder?.uri.fsPath, ...given };
  }
  const program = await chooseProgram(server);
  if (!program) {
    return undefined;
  }
  const launch = launchOf(program);
  return { cwd: (folder?.uri ?? folderOf(program)).fsPath, ...given, ...launch, name: given.name || launch.name };
}

/** The adapter reads the disk, and `debug.saveBeforeStart` may be off. */
async function saveInputs(): Promise<void> {
  for (const document of vscode.workspace.textDocuments.filter(isInput)) {
    if (document.isDirty && !(await document.save())) {
      throw new Error(`${nameOf(document.uri)} could not be saved, so the debugger would see an older text.`);
    }
  }
}
