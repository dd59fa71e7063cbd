// Who may write snapshots.

import { currentFile } from "../core/records.ts";
import type { Scope } from "../runtime/scope.ts";

/** Names the test program that is being updated, for the processes that it starts. */
const OWNER = "TAPCHECK_UPDATING";

/**
 * Whether this run of the program may write. A test that starts its own file again hands on
 * `--update` with the rest of its environment, but the child runs only a part of the file.
 */
export function mayUpdate(): boolean {
  const { update, program } = currentFile().settings;
  if (!update) return false;
  const [, pid, owned] = /^(\d+) (.*)$/s.exec(process.env[OWNER] ?? "") ?? [];
  if (owned === program && Number(pid) !== process.pid) return false;
  process.env[OWNER] = `${process.pid} ${program}`;
  return true;
}

/** The value inside a TEST_TODO is known to be wrong, and is not stored. */
export function isInTodo({ collector }: Scope): boolean {
  return Boolean(collector?.open && !collector.lines);
}
