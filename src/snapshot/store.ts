// One test file's snapshots during a run: what is stored, what was used, and what to write.

import { notice } from "../core/file.ts";
import { currentFile, observe, Result, type Test, type TestFile } from "../core/records.ts";
import { showPath } from "../runtime/location.ts";
import { sourceOfProgram } from "../runtime/program.ts";
import { ensure } from "../system/maps.ts";
import { removeUserFile } from "../system/user-files.ts";
import { type Entries, FORMAT, formatEntries, ownerKey, ownerOf, parseEntries } from "./format.ts";
import { readIfThere, rewrite } from "./rewrite.ts";
import { mayUpdate } from "./updating.ts";

const MAX_LISTED = 10;

/** A snapshot file as it was when the tests began. */
interface Stored {
  format: number;
  entries: Entries;
  /** Why the file cannot be used. It is then never written. */
  problem?: string;
}

/** The snapshots of one test file. */
type Store = ReturnType<typeof open>;

/** In a shared process, a module that declares tests does so only for the first file that imports it. */
const firstFile = currentFile();
const stores = new WeakMap<TestFile, Store>();

function parse(bytes?: Buffer): Stored {
  return bytes ? parseEntries(bytes.toString()) : { format: FORMAT, entries: new Map() };
}

function read(path: string): Stored {
  if (!path) return { ...parse(), problem: "snapshots need a test program that is a file" };
  try {
    return parse(readIfThere(path));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const why = code ? `cannot be read (${code})` : message;
    return { ...parse(), problem: `${showPath(path)} ${why}` };
  }
}

function open({ settings: { program } }: TestFile) {
  const path = program ? `${sourceOfProgram(program)}.snap` : "";
  return {
    path,
    ...read(path),
    updates: mayUpdate(),
    /** The keys that this run has asked for. */
    used: new Set<string>(),
    /** The entries that this run is to write. */
    changed: new Map() as Entries,
    /** All that is in the file, once it has been written and until the user has been told. */
    unannounced: undefined as Entries | undefined,
    owners: new Map<Test, { key: string; unnamed: number }>(),
    occurrences: new Map<string, number>(),
  };
}

/** The snapshots of the running file. */
export function currentStore(): Store {
  return ensure(stores, currentFile(), open);
}

/** A test's part of its snapshots' keys, and how many unnamed ones it has made. */
export function ownerFor(test: Test): { key: string; unnamed: number } {
  const { owners, occurrences } = currentStore();
  return ensure(owners, test, ({ description }) => {
    const occurrence = (occurrences.get(description) ?? 0) + 1;
    occurrences.set(description, occurrence);
    return { key: ownerKey(description, occurrence), unnamed: 0 };
  });
}

/** Only a whole run can tell that an entry is unused, and only a test that passed ran all it has. */
function obsoleteKeys(store: Store, file: TestFile): string[] {
  const { selector, skipped, supervised, update } = file.settings;
  if (selector !== undefined || skipped.length > 0 || file.stopped) return [];
  if (store.owners.size !== file.declared || file.declared === 0) return [];
  // A child that a test has started may take any branch of the file.
  if ((process.send && !supervised) || update !== store.updates) return [];
  const tests = new Map(Array.from(store.owners, ([test, { key }]) => [key, test]));
  return [...store.entries.keys()].filter((key) => {
    const test = tests.get(ownerOf(key));
    return !store.used.has(key) && (test ? test.result === Result.pass : file === firstFile);
  });
}

/** Applies a change to the file as it is now, since another run may have written to it. */
function save(store: Store, change: (entries: Entries) => void): void {
  let entries: Entries | undefined;
  const isWritten = rewrite(store.path, (present) => {
    entries = parse(present).entries;
    change(entries);
    if (entries.size === 0 && removeUserFile(store.path)) return undefined;
    return Buffer.from(formatEntries(entries));
  });
  if (isWritten) store.unannounced = entries;
}

function announce(store: Store, removed: number): void {
  if (!store.unannounced) return;
  const former = [...store.unannounced.values()].filter(({ kind }) => kind === "value, format 1");
  store.unannounced = undefined;
  const parts = [`${store.changed.size} written, ${removed} obsolete removed`];
  if (store.format < FORMAT) parts.push(`now in format ${FORMAT}`);
  if (former.length > 0) parts.push(`${former.length} kept in the form of format 1`);
  notice(undefined, `${showPath(store.path)}: ${parts.join("; ")}`);
}

/** Writes what has changed. Removing has to wait for the final verdict. */
function finishing(file: TestFile): void {
  const store = currentStore();
  const migrates = store.updates && store.format < FORMAT && store.used.size > 0;
  if (store.changed.size === 0 && !migrates) return;
  save(store, (entries) => {
    for (const [key, entry] of store.changed) entries.set(key, entry);
  });
  if (file.failed || obsoleteKeys(store, file).length === 0) announce(store, 0);
}

function concluded(file: TestFile, passed: boolean): void {
  const store = currentStore();
  const obsolete = passed ? obsoleteKeys(store, file) : [];
  let removed = 0;
  if (obsolete.length > 0 && store.updates) {
    save(store, (entries) => {
      // One that has changed meanwhile is in use by another run.
      for (const key of obsolete) {
        const isUnchanged = entries.get(key)?.content === store.entries.get(key)?.content;
        if (isUnchanged && entries.delete(key)) removed++;
      }
    });
  } else if (obsolete.length > 0) {
    const head = `${showPath(store.path)} has ${obsolete.length} obsolete (--update removes them)`;
    const more = obsolete.length > MAX_LISTED ? ", ..." : "";
    notice(undefined, `${head}: ${obsolete.slice(0, MAX_LISTED).join(", ")}${more}`);
  }
  announce(store, removed);
}

observe({ declared: ownerFor, finishing, concluded });
// Before the program can start a child.
mayUpdate();
