import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

export const LANGUAGES = ["agentspeak", "mas2j", "jcm", "2apl", "2apl-mas"];
export const PATH_SETTING = "fleece.server.path";

const PROBE_TIMEOUT_MS = 10_000;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The language server's process. Starts and stops are queued, so that there is never more than one. */
export class Server {
  private client: Promise<LanguageClient | undefined> = Promise.resolve(undefined);

  constructor(private readonly output: vscode.LogOutputChannel) {}

  /** Starts the server if need be. If that fails, the user has been told why. */
  running(): Promise<LanguageClient | undefined> {
    this.client = this.client.then(async (client) => {
      if (client?.isRunning()) {
        return client;
      }
      await this.dispose(client);
      return this.start();
    });
    return this.client;
  }

  async stop(): Promise<void> {
    this.client = this.client.then((client) => this.dispose(client));
    await this.client;
  }

  private async dispose(client: LanguageClient | undefined): Promise<undefined> {
    try {
      await client?.dispose();
    } catch (error) {
      this.output.warn(`The server did not stop cleanly: ${messageOf(error)}`);
    }
  }

  private async start(): Promise<LanguageClient | undefined> {
    const configured = vscode.workspace.getConfiguration().get(PATH_SETTING, "").trim();
    const command = configured || "fleece";
    try {
      // The language client reports a missing program without saying what to do about it.
      await promisify(execFile)(command, ["--version"], { timeout: PROBE_TIMEOUT_MS });
      const client = new LanguageClient(
        "fleece",
        { command, args: ["lsp"] },
        {
          documentSelector: LANGUAGES.map((language) => ({ scheme: "file", language })),
          outputChannel: this.output,
        },
      );
      await client.start();
      return client;
    } catch (error) {
      this.output.error(messageOf(error));
      void offerSetting(
        configured
          ? `Could not start "${configured}". Set ${PATH_SETTING} to the full path of the fleece program.`
          : `Could not start fleece. Install it on PATH, or set ${PATH_SETTING} to its full path.`,
      );
      return undefined;
    }
  }
}

async function offerSetting(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, "Open Setting")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", PATH_SETTING);
  }
}
