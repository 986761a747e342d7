import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { messageOf } from "./errors";
import { type Executable, PATH_SETTING, findExecutable } from "./executable";
import { LANGUAGES, isSource } from "./files";
import { checkCommand } from "./trust";

export type Health = "starting" | "ready" | "stopped";

/** For editors that have no Test Explorer. */
const TEST_SUMMARY = /^\d+ passed, \d+ failed$/;

/** The language server's process. Starts and stops are queued, so that there is never more than one. */
export class Server implements vscode.Disposable {
  readonly log = vscode.window.createOutputChannel("fleece server", { log: true });
  health: Health = "starting";
  executable: Executable | undefined;

  private client: Promise<lsp.LanguageClient | undefined> = Promise.resolve(undefined);
  private readonly healthChanged = new vscode.EventEmitter<Health>();
  private readonly printed = new vscode.EventEmitter<lsp.LogMessageParams>();
  private readonly settingWatch = vscode.workspace.onDidChangeConfiguration(async (change) => {
    if (change.affectsConfiguration(PATH_SETTING)) {
      await this.restart();
    }
  });

  readonly onDidChangeHealth = this.healthChanged.event;
  /** The output of runs and tests. */
  readonly onDidPrint = this.printed.event;

  constructor(
    private readonly extensionPath: string,
    private readonly adaptLenses: (lenses: vscode.CodeLens[]) => vscode.CodeLens[],
  ) {}

  /** Starts it if need be, and says whether it runs. If it does not, the user has been told why. */
  async start(): Promise<boolean> {
    this.client = this.client.then(async (client) => {
      if (client && client.state !== lsp.State.Stopped && client.state !== lsp.State.StartFailed) {
        return client;
      }
      await this.shutDown(client);
      return this.launch();
    });
    return (await this.client) !== undefined;
  }

  async stop(): Promise<void> {
    this.client = this.client.then((client) => this.shutDown(client));
    await this.client;
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }

  async execute<T>(command: string, file?: vscode.Uri, ...rest: unknown[]): Promise<T> {
    checkCommand(command);
    const params = { command, arguments: file ? [file.toString(), ...rest] : [] };
    return (await this.connection()).sendRequest<T>(lsp.ExecuteCommandRequest.method, params);
  }

  /** As the server gives them. The file need not be open. */
  async lenses(file: vscode.Uri): Promise<lsp.CodeLens[]> {
    const params = { textDocument: { uri: file.toString() } };
    return (await (await this.connection()).sendRequest(lsp.CodeLensRequest.type, params)) ?? [];
  }

  refreshLenses(): void {
    void this.client.then((client) => {
      const document = vscode.workspace.textDocuments.find(isSource);
      const lenses = document && client?.getFeature(lsp.CodeLensRequest.method).getProvider(document);
      lenses?.onDidChangeCodeLensEmitter.fire();
    });
  }

  dispose(): void {
    vscode.Disposable.from(this.settingWatch, this.healthChanged, this.printed, this.log).dispose();
  }

  private async connection(): Promise<lsp.LanguageClient> {
    const client = await this.client;
    if (!client || this.health === "stopped") {
      throw new Error("the server is not running");
    }
    return client;
  }

  private setHealth(health: Health): void {
    this.health = health;
    this.healthChanged.fire(health);
  }

  private async shutDown(client: lsp.LanguageClient | undefined): Promise<undefined> {
    try {
      await client?.dispose();
    } catch (error) {
      this.log.warn(`The server did not stop cleanly: ${messageOf(error)}`);
    }
  }

  private async launch(): Promise<lsp.LanguageClient | undefined> {
    this.executable = undefined;
    this.setHealth("starting");
    try {
      this.executable = await findExecutable(this.extensionPath, this.log);
      this.log.info(`Starting ${this.executable.version} from ${this.executable.path}`);
      const client = this.createClient(this.executable.path);
      await client.start();
      return client;
    } catch (error) {
      this.log.error(messageOf(error));
      this.setHealth("stopped");
      void this.offerHelp(messageOf(error));
      return undefined;
    }
  }

  private createClient(command: string): lsp.LanguageClient {
    const options: lsp.LanguageClientOptions = {
      documentSelector: LANGUAGES.map((language) => ({ scheme: "file", language })),
      initializationOptions: { showState: false, recordRuns: true },
      outputChannel: this.log,
      middleware: {
        provideCodeLenses: async (document, token, next) => this.adaptLenses((await next(document, token)) ?? []),
        // The client registers the server's commands, so a key binding or another extension can call them.
        executeCommand: (name, parameters, next): unknown => {
          checkCommand(name);
          return next(name, parameters);
        },
      },
    };
    const client = new lsp.LanguageClient("fleece", { command, args: ["lsp"] }, options);
    client.onDidChangeState(({ newState }) => {
      const otherwise = newState === lsp.State.Starting ? "starting" : "stopped";
      this.setHealth(newState === lsp.State.Running ? "ready" : otherwise);
    });
    client.onNotification(lsp.LogMessageNotification.type, (params) => {
      this.printed.fire(params);
    });
    client.onNotification(lsp.ShowMessageNotification.type, showMessage);
    return client;
  }

  private async offerHelp(problem: string): Promise<void> {
    const choice = await vscode.window.showErrorMessage(problem, "Open Setting", "Show Log", "Try Again");
    if (choice === "Open Setting") {
      await vscode.commands.executeCommand("workbench.action.openSettings", PATH_SETTING);
    } else if (choice === "Show Log") {
      this.log.show();
    } else if (choice === "Try Again") {
      await this.start();
    }
  }
}

function showMessage({ type, message }: lsp.ShowMessageParams): void {
  if (TEST_SUMMARY.test(message)) {
    return;
  }
  if (type === lsp.MessageType.Error) {
    void vscode.window.showErrorMessage(message);
  } else if (type === lsp.MessageType.Warning) {
    void vscode.window.showWarningMessage(message);
  } else {
    void vscode.window.showInformationMessage(message);
  }
}
