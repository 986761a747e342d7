import type * as vscode from "vscode";

/** Does a job a while after it is asked for, and never twice at once. The job says whether to repeat it. */
export class Refresher implements vscode.Disposable {
  private timer: NodeJS.Timeout | undefined;
  private queue = Promise.resolve();
  private isDisposed = false;

  constructor(
    private readonly delayMs: number,
    private readonly job: () => Promise<boolean>,
    private readonly onError: (error: unknown) => void,
  ) {}

  request(): void {
    this.timer ??= setTimeout(() => {
      this.queue = this.queue.then(() => this.perform());
    }, this.delayMs);
  }

  dispose(): void {
    this.isDisposed = true;
    clearTimeout(this.timer);
  }

  private async perform(): Promise<void> {
    this.timer = undefined;
    try {
      if (!this.isDisposed && (await this.job())) {
        this.request();
      }
    } catch (error) {
      this.onError(error);
    }
  }
}
