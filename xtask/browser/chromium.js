// Starts the Chromium that xtask has found or installed.
import assert from "node:assert/strict";
import { chromium } from "playwright-core";

export function launchChromium() {
  assert(process.env.CHROMIUM, "CHROMIUM is not set: run these tests through `cargo xtask`");
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ];
  return chromium.launch({ executablePath: process.env.CHROMIUM, args });
}
