import * as vscode from "vscode";
import { currentFile, folderOf, isProject, isSameFile, nameOf } from "./files";
import type { Graph } from "./graph/model";
import type { Server } from "./server";

/** How far up a project is sought for a file outside the workspace. */
const MOST_LEVELS = 4;

/** What to run for a file, by default the current one. There is none if the user dismisses the choice. */
export async function chooseProgram(server: Server, file = currentFile()): Promise<vscode.Uri | undefined> {
  if (file?.scheme !== "file") {
    throw new Error("open a project file or an agent's program that is saved on disk");
  }
  const programs = await programsOf(server, file);
  if (programs.length <= 1) {
    return programs[0] ?? file;
  }
  const items = programs.map((program) => ({
    label: nameOf(program),
    description: vscode.workspace.asRelativePath(program),
    program,
  }));
  const placeHolder = `${nameOf(file)} is part of several projects. Choose one`;
  return (await vscode.window.showQuickPick(items, { placeHolder, matchOnDescription: true }))?.program;
}

async function programsOf(server: Server, file: vscode.Uri): Promise<vscode.Uri[]> {
  if (isProject(file)) {
    return [file];
  }
  const named = (await server.lenses(file))
    .filter((lens) => lens.command?.command === "fleece.run")
    .map((lens) => vscode.Uri.parse(String(lens.command?.arguments?.[0])));
  return named.length > 0 ? named : projectsThatLoad(server, file);
}

/** A module has no lenses, since no project names it. */
async function projectsThatLoad(server: Server, file: vscode.Uri): Promise<vscode.Uri[]> {
  const loaders = [];
  for (const project of await projectsAbove(file)) {
    const graph = await server.execute<Graph | null>("fleece.graph", project);
    if (graph?.nodes.some(({ uri }) => uri !== null && isSameFile(vscode.Uri.parse(uri), file))) {
      loaders.push(project);
    }
  }
  return loaders;
}

async function projectsAbove(file: vscode.Uri): Promise<vscode.Uri[]> {
  const top = vscode.workspace.getWorkspaceFolder(file)?.uri;
  const projects = [];
  for (let folder = folderOf(file), level = 0; ; folder = folderOf(folder), level++) {
    const entries = await vscode.workspace.fs.readDirectory(folder).then(undefined, () => []);
    projects.push(...entries.map(([name]) => vscode.Uri.joinPath(folder, name)).filter(isProject));
    if ((top ? isSameFile(folder, top) : level === MOST_LEVELS) || isSameFile(folder, folderOf(folder))) {
      return projects;
    }
  }
}
