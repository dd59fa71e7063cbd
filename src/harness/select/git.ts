// What git knows about the files. No shell is involved, and no text of the user's becomes an option.
import { unlessThrown } from "../../system/attempt.ts";
import { UsageError, whyNotStarted } from "../../system/errors.ts";
import { findUp } from "../../system/files.ts";
import { fs, path } from "../../system/node.ts";

/** A hook has these set for the top of the repository. From any other directory they mislead. */
const HOOK_VARIABLE = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)$/;

/** Has git find the repository from the working directory, if one is there to be found. */
function environment(): NodeJS.ProcessEnv {
  if (!findUp(process.cwd(), ".git")) return process.env;
  return Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !HOOK_VARIABLE.test(name)),
  );
}

/** What git prints. Throws the first line of its complaint if it fails. */
function git(args: string[], options: { cwd?: string; input?: string } = {}): string {
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  const { status, stdout, stderr, error } = spawnSync("git", ["--no-optional-locks", ...args], {
    ...options,
    env: environment(),
    encoding: "utf8",
    maxBuffer: Infinity,
    windowsHide: true,
  });
  if (status === 0) return stdout.replace(/\n$/, "");
  if (!error) throw new UsageError(`--changed: ${stderr.replace(/^fatal: |\n.*/gs, "")}`);
  throw new UsageError(`--changed: cannot run git: ${whyNotStarted(error)}`);
}

/** The same for a question, to which a failure is the answer "none". */
function ask(args: string[], input?: string): string | undefined {
  return unlessThrown(() => git(args, { input }));
}

function splitPaths(output: string): string[] {
  return output.split("\0").filter(Boolean);
}

/** Those of the files that git ignores: none, outside a repository. */
export function ignoredByGit(files: string[]): string[] {
  return splitPaths(ask(["check-ignore", "-z", "--stdin"], files.join("\0")) ?? "");
}

function commitOf(ref: string): string | undefined {
  if (ref.startsWith("-")) return undefined;
  return ask(["rev-parse", "--verify", "--quiet", `${ref}^{commit}`]);
}

/** The commit at which the current branch left `ref`. What `ref` has gained since is not our change. */
function forkPoint(ref: string): string {
  const commit = commitOf(ref);
  if (commit === undefined) {
    if (fs.existsSync(ref))
      throw new UsageError(`--changed: git knows no commit "${ref}"; put a path before --changed`);
    const isShallow = ask(["rev-parse", "--is-shallow-repository"]) === "true";
    throw new UsageError(
      isShallow
        ? `--changed: this clone is shallow, and lacks "${ref}"; fetch it, or clone with the whole history (fetch-depth: 0 on GitHub)`
        : `--changed: git knows no commit "${ref}"`,
    );
  }
  // A shallow clone may have both ends and not the fork. All that differs then counts.
  return ask(["merge-base", commit, "HEAD"]) ?? commit;
}

/**
 * The files that a repository tracks. Git's settings may keep a `hidden` change out of a diff: any
 * file that it is told to assume unchanged, and a submodule that has changed at any depth.
 */
function readIndex(cwd: string): { file: string; hidden: boolean }[] {
  const isDirty = (inner: string): boolean =>
    fs.existsSync(path.join(inner, ".git")) &&
    (git(["status", "--porcelain", "-unormal"], { cwd: inner }) !== "" ||
      readIndex(inner).some(({ hidden }) => hidden));
  return splitPaths(git(["ls-files", "-z", "-v", "--stage"], { cwd })).map((line) => {
    const file = path.resolve(cwd, line.slice(line.indexOf("\t") + 1));
    return { file, hidden: /^[a-z]/.test(line) || (/^. 160000 /.test(line) && isDirty(file)) };
  });
}

/**
 * The real paths of all that has `changed` since `ref`, or since the last commit, with a renamed
 * file under both names; and of the files that are `known`, which is all that git does not ignore.
 */
export function readRepository(ref: string | undefined): { changed: string[]; known: string[] } {
  const cwd = fs.realpathSync.native(git(["rev-parse", "--show-toplevel"]));
  const list = (command: string, ...args: string[]): string[] =>
    splitPaths(git([command, "-z", ...args], { cwd })).map((file) => path.resolve(cwd, file));
  const untracked = list("ls-files", "--others", "--exclude-standard", "--exclude=node_modules");
  const base = ref === undefined ? commitOf("HEAD") : forkPoint(ref);
  const index = readIndex(cwd);
  const tracked = index.map(({ file }) => file);
  const hidden = index.filter((entry) => entry.hidden).map(({ file }) => file);
  const edited = base
    ? list("diff", "--name-only", "--no-renames", "--ignore-submodules=none", base, "--")
    : tracked;
  const changed = [...new Set([...edited, ...untracked, ...hidden])];
  return { changed, known: [...tracked, ...untracked] };
}
