import * as path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { type Browser, type Frame, type Locator, type Page, chromium } from "playwright-core";
import type { CodeServer } from "./code-server.mts";
import { given } from "./environment.mts";

const TIMEOUT_MS = 20_000;

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({
    executablePath: given("CHROMIUM"),
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-gpu",
      "--disable-quic",
      "--disable-sync",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}

/** Repeats an attempt until it throws no more, for what Playwright cannot wait for. */
export async function eventually<T>(attempt: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + TIMEOUT_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await pause(200);
    }
  }
}

/** What a user does and sees in VS Code. */
export class Workbench {
  readonly page: Page;

  private constructor(page: Page) {
    this.page = page;
  }

  static async open(browser: Browser, server: CodeServer): Promise<Workbench> {
    const page = await browser.newPage({ viewport: { width: 1440, height: 860 }, reducedMotion: "reduce" });
    page.setDefaultTimeout(TIMEOUT_MS);
    await page.goto(server.address);
    await page.fill("input[name=password]", server.password);
    await page.keyboard.press("Enter");
    await page.locator(".explorer-item").first().waitFor({ timeout: 3 * TIMEOUT_MS });
    return new Workbench(page);
  }

  find(selector: string, text?: string | RegExp): Locator {
    return this.page.locator(selector, { hasText: text }).filter({ visible: true }).first();
  }

  async see(selector: string, text?: string | RegExp): Promise<void> {
    await this.find(selector, text).waitFor();
  }

  async seeNo(selector: string, text?: string | RegExp): Promise<void> {
    await this.find(selector, text).waitFor({ state: "hidden" });
  }

  async seeFile(name: string): Promise<void> {
    await this.see(".editor-group-container.active .tab.active", name);
  }

  async seeStatus(text: string | RegExp): Promise<void> {
    await this.see(".statusbar-item", text);
  }

  async seeOutput(text: string | RegExp): Promise<void> {
    await this.see(".part.panel .xterm-rows > div", text);
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  async command(title: string): Promise<void> {
    await this.quickOpen(`>${title}`);
    await this.pick(title);
  }

  async pick(label: string): Promise<void> {
    await this.page.locator(".quick-input-list").getByText(label, { exact: true }).first().click();
  }

  async openFile(name: string, line = 1, column = 1): Promise<void> {
    await this.quickOpen(`${name}:${line}:${column}`);
    await this.pick(name);
    await this.seeFile(name);
    await this.see(`.monaco-editor.focused[data-uri$="${name}"]`);
    await this.seeStatus(`Ln ${line}, Col ${column}`);
  }

  async clickTitleButton(label: string): Promise<void> {
    await this.find(`.editor-group-container.active .editor-actions [aria-label="${label}"]`).click();
  }

  async clickLens(title: string): Promise<void> {
    await this.find(".codelens-decoration a", new RegExp(`^${title}$`)).click();
  }

  /** VS Code learns late that a panel has the focus, and would take it back from a file that an instant click had opened. */
  async clickInPanel(target: Locator): Promise<void> {
    await target.hover();
    await this.page.mouse.down();
    // Only a panel's title has a colon.
    await this.see(".editor-group-container.active .tab.active", ":");
    await this.page.mouse.up();
  }

  /** The page of the panel that holds `selector`. */
  panel(selector: string): Promise<Frame> {
    return eventually(async () => {
      for (const frame of this.page.frames().filter((it) => it.parentFrame()?.parentFrame())) {
        if (await frame.locator(selector).first().isVisible()) {
          return frame;
        }
      }
      throw new Error(`no panel shows ${selector}`);
    });
  }

  async screenshot(name: string): Promise<void> {
    const file = path.join(given("SCREENSHOTS"), `vscode-${name}.png`);
    await this.page.screenshot({ path: file, animations: "disabled" });
  }

  /** The click takes the focus out of a panel, which might keep the key for itself. */
  private async quickOpen(text: string): Promise<void> {
    const input = this.find(".quick-input-box input");
    await eventually(async () => {
      if (!(await input.isVisible())) {
        await this.find(".statusbar").click({ position: { x: 700, y: 10 } });
        await this.press("F1");
      }
      await input.fill(text, { timeout: 3000 });
    });
  }
}
