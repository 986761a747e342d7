import * as vscode from "vscode";
import { ExecuteCommandRequest } from "vscode-languageclient/node";
import { LANGUAGES, PATH_SETTING, Server, messageOf } from "./server";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel("fleece", { log: true });
  server = new Server(output);
  context.subscriptions.push(
    output,
    command("run", () => run(output)),
    command("inspect", inspect),
    command("stop", stop),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration(PATH_SETTING)) {
        await server?.stop();
        await server?.running();
      }
    }),
  );
  await server.running();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

/** The language client registers the server's `fleece.run` and the like, so these ids must differ. */
function command(name: string, action: () => Promise<void>): vscode.Disposable {
  return vscode.commands.registerCommand(`fleece.editor.${name}`, async () => {
    try {
      await action();
    } catch (error) {
      void vscode.window.showErrorMessage(`fleece: ${messageOf(error)}`);
    }
  });
}

async function execute<T>(command: string, file: vscode.Uri | undefined): Promise<T | undefined> {
  const client = await server?.running();
  const params = { command, arguments: file ? [file.toString()] : [] };
  return client?.sendRequest<T>(ExecuteCommandRequest.method, params);
}

/** The output panel counts as the active editor while it has the focus, so a visible file will do too. */
function currentFile(): vscode.Uri | undefined {
  const active = vscode.window.activeTextEditor;
  const editors = active?.document.uri.scheme === "file" ? [active] : [active, ...vscode.window.visibleTextEditors];
  return editors
    .map((editor) => editor?.document)
    .find((document) => document?.uri.scheme === "file" && LANGUAGES.includes(document.languageId))?.uri;
}

function requiredFile(): vscode.Uri {
  const file = currentFile();
  if (!file) {
    throw new Error("open a project file or an agent first");
  }
  return file;
}

async function run(output: vscode.OutputChannel): Promise<void> {
  const file = requiredFile();
  // The server logs all the output, so the copy in its answer is not shown.
  output.show(true);
  await execute("fleece.run", file);
}

async function inspect(): Promise<void> {
  const state = await execute<object>("fleece.inspect", requiredFile());
  if (state) {
    const content = JSON.stringify(state, null, 2);
    const document = await vscode.workspace.openTextDocument({ language: "json", content });
    await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
  }
}

async function stop(): Promise<void> {
  const answer = await execute<{ stopped: number }>("fleece.stop", currentFile());
  if (answer?.stopped === 0) {
    void vscode.window.showInformationMessage("fleece: nothing is running");
  }
}
