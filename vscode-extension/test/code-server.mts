import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import * as path from "node:path";
import { given } from "./environment.mts";

const START_TIMEOUT_MS = 90_000;

const SETTINGS = {
  "chat.disableAIFeatures": true,
  "debug.saveBeforeStart": "none",
  "debug.toolBarLocation": "commandCenter",
  "editor.cursorBlinking": "solid",
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "files.autoSave": "off",
  "remote.autoForwardPorts": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "terminal.integrated.gpuAcceleration": "off",
  "workbench.colorTheme": "Dark Modern",
  "workbench.enableExperiments": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

export interface CodeServer {
  address: string;
  password: string;
  stop(): void;
}

/** Installs the extension, and serves `workspace` on this machine alone. All that it keeps goes into `home`. */
export async function startCodeServer(home: string, workspace: string): Promise<CodeServer> {
  mkdirSync(path.join(home, "data/User"), { recursive: true });
  writeFileSync(path.join(home, "data/User/settings.json"), JSON.stringify(SETTINGS));
  const password = randomUUID();
  const env = { ...process.env, EXTENSIONS_GALLERY: "{}", PASSWORD: password, XDG_DATA_HOME: home };
  const common = [
    given("CODE_SERVER"),
    ...["--config", path.join(home, "config.yaml")],
    ...["--user-data-dir", path.join(home, "data")],
    ...["--extensions-dir", path.join(home, "extensions")],
    ...["--disable-telemetry", "--disable-update-check"],
  ];
  const install = [...common, "--install-extension", given("FLEECE_VSIX")];
  execFileSync(process.execPath, install, { env, timeout: START_TIMEOUT_MS, stdio: "pipe" });

  const serve = [...common, "--bind-addr", "127.0.0.1:0", "--disable-proxy", workspace];
  // In a process group of its own, so that its extension hosts and their servers can be ended with it.
  const child = spawn(process.execPath, serve, { env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  let group = child.pid;
  const stop = () => {
    try {
      if (group !== undefined) {
        process.kill(-group, "SIGKILL");
      }
    } catch {
      // It has ended by itself.
    }
    group = undefined;
  };
  process.once("exit", stop);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.once(signal, () => process.exit(1));
  }

  const address = await new Promise<string>((resolve, reject) => {
    let log = "";
    const fail = () => {
      stop();
      reject(new Error(`code-server did not start:\n${log}`));
    };
    const timer = setTimeout(fail, START_TIMEOUT_MS);
    const read = (chunk: Buffer) => {
      log += chunk.toString();
      const found = /HTTP server listening on (http:\S+)\s/.exec(log)?.[1];
      if (found) {
        clearTimeout(timer);
        resolve(found);
      }
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.once("exit", fail);
  });
  return { address, password, stop };
}
