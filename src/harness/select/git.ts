// What git knows about the files. No shell is involved, and no text of the user's becomes an option.
import { attempt } from "../../system/attempt.ts";
import { causeOf, UsageError } from "../../system/errors.ts";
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
  const cause = Reflect.get(error, "code") === "ENOENT" ? "no such program" : causeOf(error);
  throw new UsageError(`--changed: cannot run git: ${cause}`);
}

/** The same for a question, to which a failure is the answer "none". */
function ask(args: string[], input?: string): string | undefined {
  const answer = attempt(() => git(args, { input }));
  return answer.threw ? undefined : String(answer.value);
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

function topDirectory(): string {
  return fs.realpathSync.native(git(["rev-parse", "--show-toplevel"]));
}

/** The real, absolute paths that a command lists when it runs at the top of the repository. */
function listPaths(command: string, ...args: string[]): string[] {
  const cwd = topDirectory();
  return splitPaths(git([command, "-z", ...args], { cwd })).map((file) => path.resolve(cwd, file));
}

const UNTRACKED = ["--others", "--exclude-standard", "--exclude=node_modules"];

/** The files whose changes git can see: all in the repository but those that it ignores. */
export function knownFiles(): string[] {
  return listPaths("ls-files", "--cached", ...UNTRACKED);
}

/**
 * The changes that git's settings keep out of a diff: any file that it is told to assume unchanged,
 * and a submodule that has changed at any depth.
 */
function hiddenChanges(cwd: string): string[] {
  const isDirty = (inner: string): boolean =>
    fs.existsSync(path.join(inner, ".git")) &&
    (git(["status", "--porcelain", "-unormal"], { cwd: inner }) !== "" ||
      hiddenChanges(inner).length > 0);
  return splitPaths(git(["ls-files", "-z", "-v", "--stage"], { cwd })).flatMap((line) => {
    const file = path.resolve(cwd, line.slice(line.indexOf("\t") + 1));
    return /^[a-z]/.test(line) || (/^. 160000 /.test(line) && isDirty(file)) ? file : [];
  });
}

/**
 * All that has changed in the repository since `ref`, or since the last commit. A renamed file is
 * there under both names.
 */
export function changedFiles(ref: string | undefined): string[] {
  const untracked = listPaths("ls-files", ...UNTRACKED);
  const base = ref === undefined ? commitOf("HEAD") : forkPoint(ref);
  const tracked = base
    ? listPaths("diff", "--name-only", "--no-renames", "--ignore-submodules=none", base, "--")
    : listPaths("ls-files");
  return [...new Set([...tracked, ...untracked, ...hiddenChanges(topDirectory())])];
}
