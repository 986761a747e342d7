import * as vscode from "vscode";
import { messageOf } from "./errors";
import { folderOf, resolveFile } from "./files";
import type { Server } from "./server";

/** One test in the answer of `fleece.test`. */
interface Verdict {
  name: string;
  failures: string[];
  output: string;
}

const childrenOf = (items: vscode.TestItemCollection) => [...items].map(([, item]) => item);

/** A 2APL file is one test, and has no children. */
const testsIn = (item: vscode.TestItem) => (item.children.size > 0 ? childrenOf(item.children) : [item]);

/** Without its namespace, arguments and annotations, as the tree has it. */
const bareName = (goal: string) => goal.replace(/[([].*/s, "").replace(/.*::/, "");

export async function runTests(
  server: Server,
  controller: vscode.TestController,
  request: vscode.TestRunRequest,
): Promise<void> {
  const isWanted = (item: vscode.TestItem) => !request.exclude?.includes(item);
  // A file's tests share one agent's beliefs, so they run together unless some are left out.
  const batches = (request.include ?? childrenOf(controller.items))
    .filter(isWanted)
    .flatMap((item) => (testsIn(item).every(isWanted) ? [item] : testsIn(item).filter(isWanted)));
  const run = controller.createTestRun(request);
  for (const test of batches.flatMap(testsIn)) {
    run.enqueued(test);
  }
  for (const batch of batches) {
    if (!run.token.isCancellationRequested) {
      await runBatch(server, run, batch);
    }
  }
  run.end();
}

async function runBatch(server: Server, run: vscode.TestRun, batch: vscode.TestItem): Promise<void> {
  const tests = testsIn(batch);
  for (const test of tests) {
    run.started(test);
  }
  try {
    const name = batch.parent ? batch.id : null;
    const { tests: verdicts } = await server.execute<{ tests: Verdict[] }>("fleece.test", batch.uri, name);
    // The tests of an included module have no item here, so they count as the file's own.
    const itemOf = (verdict: Verdict) => batch.children.get(bareName(verdict.name)) ?? batch;
    for (const item of new Set([...tests, ...verdicts.map(itemOf)])) {
      const own = verdicts.filter((verdict) => itemOf(verdict) === item);
      record(run, item, own);
    }
  } catch (error) {
    for (const test of tests) {
      run.errored(test, new vscode.TestMessage(messageOf(error)));
    }
  }
}

function record(run: vscode.TestRun, item: vscode.TestItem, verdicts: Verdict[]): void {
  for (const { name, failures, output } of verdicts) {
    const report = [`test ${name} ... ${failures.length > 0 ? "FAILED" : "ok"}`, output.trimEnd(), ...failures];
    run.appendOutput(`${report.filter(Boolean).join("\n")}\n`.replaceAll("\n", "\r\n"), undefined, item);
  }
  const messages = verdicts.flatMap(({ failures }) => failures).map((failure) => describe(failure, item));
  if (verdicts.length === 0) {
    run.skipped(item);
  } else if (messages.length > 0) {
    run.failed(item, messages);
  } else {
    run.passed(item);
  }
}

function describe(failure: string, { uri, range }: vscode.TestItem): vscode.TestMessage {
  const message = new vscode.TestMessage(failure.replace(/^error: /, ""));
  [, message.expectedOutput, message.actualOutput] = /^ *expected: (.*)\n *actual: (.*)$/m.exec(failure) ?? [];
  const [, file, line, column] = /^ *--> (.+):(\d+):(\d+)$/m.exec(failure) ?? [];
  if (uri && file) {
    const root = vscode.workspace.workspaceFolders?.[0]?.uri ?? folderOf(uri);
    const isOwn = uri.path.endsWith(`/${file.replaceAll("\\", "/")}`);
    const at = new vscode.Position(Number(line) - 1, Number(column) - 1);
    message.location = new vscode.Location(isOwn ? uri : resolveFile(root, file), at);
  } else if (uri && range) {
    message.location = new vscode.Location(uri, range);
  }
  return message;
}
