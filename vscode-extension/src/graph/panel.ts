import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import * as vscode from "vscode";
import { messageOf, reporting } from "../errors";
import { folderOf, isInput, nameOf, resolveFile } from "../files";
import { type Panel, createView, showSource } from "../panels";
import { Refresher } from "../refresher";
import type { Runs } from "../runs";
import type { Server } from "../server";
import { type RunState, loadedGraph } from "./loaded";
import type { Graph, GraphMessage, Scene } from "./model";

const REFRESH_MS = 700;
const NO_GRAPH: Graph = { groups: [], nodes: [], edges: [] };

/** The module graph: that of the source, or while a run is live, that of the run. */
export class GraphPanel implements Panel {
  readonly view: vscode.WebviewPanel;

  private readonly webview: vscode.Webview;
  private readonly refresher: Refresher;
  private shown: Scene | undefined;

  constructor(
    private readonly program: vscode.Uri,
    private readonly server: Server,
    private readonly runs: Runs,
    extension: vscode.Uri,
  ) {
    const resources = vscode.Uri.joinPath(extension, "dist", "webview");
    this.view = createView("fleece.graph", `Modules: ${nameOf(program)}`, [resources]);
    this.webview = this.view.webview;
    this.webview.html = pageOf(this.webview, resources);
    const refresh = () => {
      this.refresher.request();
    };
    this.refresher = new Refresher(
      REFRESH_MS,
      async () => {
        if (this.view.visible) {
          await this.load();
        }
        return false;
      },
      (error) => {
        server.log.warn(`The module graph is out of date: ${messageOf(error)}`);
        if (runs.isLive(program)) {
          refresh();
        }
      },
    );
    const disk = vscode.workspace.createFileSystemWatcher("**/*.{asl,mas2j,jcm,2apl,mas,toml}");
    const subscriptions = vscode.Disposable.from(
      this.refresher,
      disk,
      disk.onDidCreate(refresh),
      disk.onDidChange(refresh),
      disk.onDidDelete(refresh),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (isInput(document)) {
          refresh();
        }
      }),
      runs.onDidChange(refresh),
      this.view.onDidChangeViewState(refresh),
      this.webview.onDidReceiveMessage((message: GraphMessage) => reporting(() => this.receive(message))),
    );
    this.view.onDidDispose(() => {
      subscriptions.dispose();
    });
  }

  async load(): Promise<void> {
    const scene = await this.currentScene();
    if (JSON.stringify(scene) !== JSON.stringify(this.shown)) {
      this.shown = scene;
      void this.webview.postMessage(scene);
    }
    if (scene.isLive) {
      this.refresher.request();
    }
  }

  private async currentScene(): Promise<Scene> {
    const written = (await this.server.execute<Graph | null>("fleece.graph", this.program)) ?? NO_GRAPH;
    // Without a live run, `fleece.inspect` would start one.
    if (this.runs.isLive(this.program)) {
      const state = await this.server.execute<RunState>("fleece.inspect", this.program);
      if (state.status === "running") {
        return { graph: loadedGraph(state, written, (file) => this.uriOf(file, written)), isLive: true };
      }
      this.runs.noteEnd(this.program);
    }
    return { graph: written, isLive: false };
  }

  /** A run's files usually count from the project's folder, but may count from one above it. */
  private uriOf(file: string, written: Graph): string | null {
    const beside = resolveFile(folderOf(this.program), file);
    if (existsSync(beside.fsPath)) {
      return beside.toString();
    }
    const ending = `/${file.replaceAll("\\", "/")}`;
    return written.nodes.find(({ uri }) => uri !== null && vscode.Uri.parse(uri).path.endsWith(ending))?.uri ?? null;
  }

  private async receive(message: GraphMessage): Promise<void> {
    if (message.kind === "ready") {
      if (this.shown) {
        await this.webview.postMessage(this.shown);
      }
    } else {
      await showSource(this.view, vscode.Uri.parse(message.uri));
    }
  }
}

function pageOf(webview: vscode.Webview, resources: vscode.Uri): string {
  const address = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(resources, name)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'; base-uri 'none'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Module graph</title>
<link rel="stylesheet" href="${address("graph.css")}">
</head>
<body>
<header>
  <span id="caption" role="status"></span>
  <button id="smaller" title="Zoom out" aria-label="Zoom out">−</button>
  <button id="larger" title="Zoom in" aria-label="Zoom in">+</button>
  <button id="fit" title="Fit to the panel">Fit</button>
</header>
<main id="canvas"></main>
<footer id="legend"></footer>
<script nonce="${nonce}" src="${address("graph.js")}"></script>
</body>
</html>`;
}
