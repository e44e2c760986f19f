import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { revisionOf } from "../../src/report/git.js";
import { makeFolder } from "../support/project.js";
import { resultWith, runOf, sarifOf } from "./fixtures.js";

const COMMIT = "0123456789".repeat(4);

test("the revision is read from loose refs, packed refs, a worktree and a detached head", () => {
  const checkout = makeFolder({ "src/a.c": "" });
  const env = { PATH: process.env.PATH, HOME: checkout };
  const git = (...args: string[]) => execFileSync("git", args, { cwd: checkout, env, stdio: "pipe" }).toString().trim();
  git("init", "-b", "trunk");
  assert.equal(revisionOf(checkout), undefined);
  git("-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--allow-empty", "-m", "Start");
  const commit = git("rev-parse", "HEAD");
  const seen = (folder: string) => [revisionOf(folder)?.commit, revisionOf(folder)?.branch];
  assert.deepEqual(seen(`${checkout}/src`), [commit, "trunk"]);
  git("pack-refs", "--all");
  assert.deepEqual(seen(checkout), [commit, "trunk"]);
  git("worktree", "add", "-b", "topic/one", "tree");
  assert.deepEqual(seen(`${checkout}/tree`), [commit, "topic/one"]);
  git("checkout", "--detach");
  assert.deepEqual(seen(checkout), [commit, undefined]);
});

test("the log names the remote, without its credentials", () => {
  for (const [url, repositoryUri] of [
    ["https://ci:secret@example.com/team/app.git?token=secret", "https://example.com/team/app.git"],
    ["git@example.com:team/app.git", "ssh://example.com/team/app.git"],
  ]) {
    const config = `[remote "fork"]\n\turl = https://example.org/x\n[remote "origin"]\n\turl = ${url}\n`;
    const root = makeFolder({ ".git/HEAD": `${COMMIT}\n`, ".git/config": config });
    assert.deepEqual(runOf(sarifOf(resultWith([], { root }))).versionControlProvenance, [
      { repositoryUri, revisionId: COMMIT, mappedTo: { uriBaseId: "SRCROOT" } },
    ]);
  }
});

test("a damaged repository gives no revision", () => {
  assert.equal(revisionOf(makeFolder({ ".git/HEAD": "ref: refs/heads/main", ".git/refs/heads/main": "?" })), undefined);
  assert.equal(revisionOf(makeFolder({ ".git": "gitdir: nowhere" })), undefined);
});
