import { execFile } from "node:child_process";
import * as fs from "node:fs/promises";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { messageOf } from "./errors";

export const PATH_SETTING = "fleece.server.path";

const FILE_NAME = process.platform === "win32" ? "fleece.exe" : "fleece";
const PROBE_TIMEOUT_MS = 20_000;

export interface Executable {
  /** Always absolute: Windows would look for a bare name in the workspace first. */
  path: string;
  version: string;
}

/** The setting's program; without one, the bundled server, or else the one on PATH. */
export async function findExecutable(extensionPath: string, log: vscode.LogOutputChannel): Promise<Executable> {
  const configured = vscode.workspace.getConfiguration().get(PATH_SETTING, "").trim();
  const candidates = configured ? meaningsOf(configured) : [await bundled(extensionPath), ...onPath(FILE_NAME)];
  for (const candidate of candidates) {
    try {
      const { stdout } = await promisify(execFile)(candidate, ["--version"], { timeout: PROBE_TIMEOUT_MS });
      if (stdout.startsWith("fleece")) {
        return { path: candidate, version: stdout.trim() };
      }
      log.info(`${candidate} is not fleece`);
    } catch (error) {
      log.info(`${candidate} does not run: ${messageOf(error)}`);
    }
  }
  throw new Error(
    configured
      ? `There is no fleece program at "${configured}". Correct ${PATH_SETTING}, or clear it to use the usual server.`
      : `This extension has no fleece server for your machine. Put fleece on PATH, or set ${PATH_SETTING}.`,
  );
}

function meaningsOf(configured: string): string[] {
  const file = configured.replace(/^~(?=[/\\])/, homedir);
  if (path.isAbsolute(file)) {
    return [file];
  }
  if (path.basename(file) === file) {
    return onPath(file);
  }
  // Even the user's own setting must not lead into a workspace that is not trusted.
  const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
  return folders.map((folder) => path.resolve(folder.uri.fsPath, file));
}

function onPath(name: string): string[] {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return folders.filter((folder) => path.isAbsolute(folder)).map((folder) => path.join(folder, name));
}

async function bundled(extensionPath: string): Promise<string> {
  const file = path.join(extensionPath, "server", FILE_NAME);
  // A package that was made on Windows has no executable bit. If this fails, so does the probe, which says why.
  await fs
    .access(file, fs.constants.X_OK)
    .catch(() => fs.chmod(file, 0o755))
    .catch(() => undefined);
  return file;
}
