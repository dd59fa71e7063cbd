// What git knows about the files. No shell is involved, and no text of the user's becomes an option.
import { causeOf, UsageError } from "../../system/errors.ts";
import { findUp } from "../../system/files.ts";
import { fs, path } from "../../system/node.ts";

interface Answer {
  ok: boolean;
  output: string;
  /** The first line of what went wrong. */
  cause: string;
}

/** A hook has these set for the top of the repository. From any other directory they mislead. */
const HOOK_VARIABLE = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)$/;

/** Has git find the repository from the working directory, if one is there to be found. */
function environment(): NodeJS.ProcessEnv {
  if (!findUp(process.cwd(), ".git")) return process.env;
  return Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !HOOK_VARIABLE.test(name)),
  );
}

function git(args: string[], options: { cwd?: string; input?: string } = {}): Answer {
  const { status, stdout, stderr, error } = process
    .getBuiltinModule("node:child_process")
    .spawnSync("git", ["--no-optional-locks", ...args], {
      ...options,
      env: environment(),
      encoding: "utf8",
      maxBuffer: Infinity,
      windowsHide: true,
    });
  const isMissing = (error as NodeJS.ErrnoException | undefined)?.code === "ENOENT";
  const cause = error
    ? `cannot run git: ${isMissing ? "no such program" : causeOf(error)}`
    : stderr.replace(/^fatal: |\n.*/gs, "");
  return { ok: status === 0, output: stdout?.replace(/\n$/, "") ?? "", cause };
}

function outputOf({ ok, output, cause }: Answer): string {
  if (!ok) throw new UsageError(`--changed: ${cause}`);
  return output;
}

function splitPaths(output: string): string[] {
  return output.split("\0").filter(Boolean);
}

/** Those of the files that git ignores: none, outside a repository. */
export function ignoredByGit(files: string[]): string[] {
  return splitPaths(git(["check-ignore", "-z", "--stdin"], { input: files.join("\0") }).output);
}

function commitOf(ref: string): string | undefined {
  if (ref.startsWith("-")) return undefined;
  const { ok, output } = git(["rev-parse", "--verify", "--quiet", `${ref}^{commit}`]);
  return ok ? output : undefined;
}

/** The commit at which the current branch left `ref`. What `ref` has gained since is not our change. */
function forkPoint(ref: string): string {
  const commit = commitOf(ref);
  if (commit === undefined) {
    if (fs.existsSync(ref))
      throw new UsageError(`--changed: git knows no commit "${ref}"; put a path before --changed`);
    const isShallow = git(["rev-parse", "--is-shallow-repository"]).output === "true";
    throw new UsageError(
      isShallow
        ? `--changed: this clone is shallow, and lacks "${ref}"; fetch it, or clone with the whole history (fetch-depth: 0 on GitHub)`
        : `--changed: git knows no commit "${ref}"`,
    );
  }
  // A shallow clone may have both ends and not the fork. All that differs then counts.
  const base = git(["merge-base", commit, "HEAD"]);
  return base.ok ? base.output : commit;
}

/** The real, absolute paths that a command lists when it runs at the top of the repository. */
function listPaths(command: string, ...args: string[]): string[] {
  const cwd = fs.realpathSync.native(outputOf(git(["rev-parse", "--show-toplevel"])));
  const output = outputOf(git([command, "-z", ...args], { cwd }));
  return splitPaths(output).map((file) => path.resolve(cwd, file));
}

const UNTRACKED = ["--others", "--exclude-standard", "--exclude=node_modules"];

/** The files whose changes git can see: all in the repository but those that it ignores. */
export function knownFiles(): string[] {
  return listPaths("ls-files", "--cached", ...UNTRACKED);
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
  return [...new Set([...tracked, ...untracked])];
}
