import { existsSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { readOrEmpty } from "./source-file.js";

export interface Revision {
  /** The folder that holds `.git`. */
  checkout: string;
  commit: string;
  branch?: string;
  /** The remote `origin` without its user name and password, or else the checkout itself. */
  repositoryUri: string;
}

const COMMIT = /^(?:[0-9a-f]{40}|[0-9a-f]{64})$/;

/** Reads git's files and never runs git, whose configuration in a scanned checkout could name programs to run. */
export function revisionOf(folder: string): Revision | undefined {
  let checkout = folder;
  while (!existsSync(path.join(checkout, ".git"))) {
    if (path.dirname(checkout) === checkout) return undefined;
    checkout = path.dirname(checkout);
  }
  // In a worktree or a submodule, .git is a file that points at the real folder.
  const gitDir = path.resolve(checkout, /^gitdir: (.+)/.exec(read(checkout, ".git"))?.[1] ?? ".git");
  const commonDir = path.resolve(gitDir, read(gitDir, "commondir"));
  const head = read(gitDir, "HEAD");
  const ref = /^ref: (refs\/.+)/.exec(head)?.[1];
  const commit = ref ? read(commonDir, ref) || packedRef(commonDir, ref) : head;
  if (!COMMIT.test(commit)) return undefined;
  const repositoryUri = originOf(read(commonDir, "config")) ?? pathToFileURL(checkout).href;
  return { checkout, commit, branch: ref?.replace(/^refs\/heads\//, ""), repositoryUri };
}

function packedRef(commonDir: string, ref: string): string {
  const lines = read(commonDir, "packed-refs").split(/\r?\n/);
  return lines.find((line) => line.endsWith(` ${ref}`))?.split(" ")[0] ?? "";
}

function originOf(config: string): string | undefined {
  const remote = /^\[remote "origin"\][^[]*?^\s*url\s*=\s*(\S+)/m.exec(config)?.[1] ?? "";
  const address = remote.replace(/^(?:[^@/]+@)?([^:/]{2,}):(?!\/\/)\/?/, "ssh://$1/");
  if (!/^(?:https?|ssh|git):/.test(address) || !URL.canParse(address)) return undefined;
  const { protocol, host, pathname } = new URL(address);
  return `${protocol}//${host}${pathname}`;
}

function read(folder: string, name: string): string {
  return readOrEmpty(path.join(folder, name)).toString("utf8").trim();
}
