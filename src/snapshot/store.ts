// One test file's snapshots during a run: what is stored, what was used, and what to write.

import { failFile } from "../runtime/failures.ts";
import { showPath, sourceOfProgram } from "../runtime/location.ts";
import { notice } from "../runtime/output.ts";
import { withRealFs } from "../runtime/real-fs.ts";
import { Result, state, type Test, type TestFile } from "../runtime/state.ts";
import { fs } from "../system/node.ts";
import { type Entries, formatEntries, ownerKey, ownerOf, parseEntries } from "./format.ts";

const { writeFileSync, renameSync, rmSync } = fs;
const MAX_LISTED = 10;

export interface Store {
  path: string;
  entries: Entries;
  /** Why the file cannot be used. It is then never written. */
  problem?: string;
  /** The entries that this run has asked for, and whether it changed them. */
  used: Map<string, boolean>;
  /** The tests seen so far, by their part of a key. */
  tests: Map<string, Test>;
  owners: Map<Test, { key: string; unnamed: number }>;
  occurrences: Map<string, number>;
}

function open(file: TestFile): Store {
  const { program } = file.settings;
  const path = program ? `${sourceOfProgram(program)}.snap` : "";
  const store: Store = {
    path,
    entries: new Map(),
    used: new Map(),
    tests: new Map(),
    owners: new Map(),
    occurrences: new Map(),
  };
  if (!program) return { ...store, problem: "snapshots need a test program that is a file" };
  try {
    store.entries = parseEntries(withRealFs(() => fs.readFileSync(path, "utf8")));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== "ENOENT")
      store.problem = `${showPath(path)} ${code ? `cannot be read (${code})` : message}`;
  }
  return store;
}

/** The snapshots of the running file. */
export function currentStore(): Store {
  state.file.snapshots ??= open(state.file);
  return state.file.snapshots as Store;
}

/** A test's part of its snapshots' keys, and how many unnamed ones it has made. */
export function ownerFor(test: Test): { key: string; unnamed: number } {
  const store = currentStore();
  let owner = store.owners.get(test);
  if (!owner) {
    const occurrence = (store.occurrences.get(test.description) ?? 0) + 1;
    owner = { key: ownerKey(test.description, occurrence), unnamed: 0 };
    store.occurrences.set(test.description, occurrence);
    store.owners.set(test, owner);
    store.tests.set(owner.key, test);
  }
  return owner;
}

/** Only a whole run can tell that an entry is unused, and only a test that passed ran all it has. */
function obsoleteKeys(store: Store, file: TestFile): string[] {
  const { selector, skipped } = file.settings;
  if (selector !== undefined || skipped.length > 0 || file.stopped || file.failed) return [];
  if (store.tests.size !== file.declared || file.declared === 0) return [];
  return [...store.entries.keys()].filter((key) => {
    const test = store.tests.get(ownerOf(key));
    return !store.used.has(key) && (!test || test.result === Result.pass);
  });
}

/** Replaces the file in one step, so that an interrupted write leaves the old one whole. */
function save({ path, entries }: Store): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    if (entries.size === 0) rmSync(path, { force: true });
    else {
      withRealFs(() => writeFileSync(temporary, formatEntries(entries), { flush: true }));
      renameSync(temporary, path);
    }
  } finally {
    rmSync(temporary, { force: true });
  }
}

function finishing(file: TestFile): void {
  const store = currentStore();
  if (store.problem) return;
  const name = showPath(store.path);
  const obsolete = obsoleteKeys(store, file);
  if (!file.settings.update) {
    const listed =
      obsolete.slice(0, MAX_LISTED).join(", ") + (obsolete.length > MAX_LISTED ? ", ..." : "");
    if (listed)
      notice(
        undefined,
        `${name} has ${obsolete.length} obsolete (--update removes them): ${listed}`,
      );
    return;
  }
  const written = [...store.used.values()].filter(Boolean).length;
  if (written + obsolete.length === 0) return;
  for (const key of obsolete) store.entries.delete(key);
  try {
    save(store);
    notice(undefined, `${name}: ${written} written, ${obsolete.length} obsolete removed`);
  } catch (error) {
    failFile({ lines: [`cannot write ${name}: ${(error as Error).message}`] });
  }
}

state.observers.set("snapshots", { declared: ownerFor, finishing });
