// One test file's snapshots during a run: what is stored, what was used, and what to write.

import { failFile, notice } from "../core/file.ts";
import { currentFile, observe, Result, type Test, type TestFile } from "../core/records.ts";
import { showPath, sourceOfProgram } from "../runtime/location.ts";
import { removeUserFile } from "../system/user-files.ts";
import { type Entries, FORMAT, formatEntries, ownerKey, ownerOf, parseEntries } from "./format.ts";
import { readIfThere, rewrite } from "./rewrite.ts";
import { mayUpdate } from "./updating.ts";

const MAX_LISTED = 10;

/** The snapshots of one test file. */
export interface Store {
  path: string;
  /** The file as it was when the tests began. */
  format: number;
  entries: Entries;
  /** Why the file cannot be used. It is then never written. */
  problem?: string;
  updates: boolean;
  /** The keys that this run has asked for. */
  used: Set<string>;
  /** The entries that this run is to write. */
  changed: Entries;
  /** The file has been written, and the user not yet told. */
  unannounced?: boolean;
  /** How many of the entries that were written still have the form of format 1. */
  former?: number;
  /** For each test seen so far, its part of a key and how many unnamed snapshots it has made. */
  owners: Map<Test, { key: string; unnamed: number }>;
  occurrences: Map<string, number>;
}

/** In a shared process, a module that declares tests does so only for the first file that imports it. */
const firstFile = currentFile();
const stores = new WeakMap<TestFile, Store>();

function parse(bytes: Buffer | undefined): Pick<Store, "format" | "entries"> {
  return bytes ? parseEntries(bytes.toString()) : { format: FORMAT, entries: new Map() };
}

function open(file: TestFile): Store {
  const { program } = file.settings;
  const path = program ? `${sourceOfProgram(program)}.snap` : "";
  const store: Store = {
    path,
    ...parse(undefined),
    updates: mayUpdate(),
    used: new Set(),
    changed: new Map(),
    owners: new Map(),
    occurrences: new Map(),
  };
  if (!program) return { ...store, problem: "snapshots need a test program that is a file" };
  try {
    return { ...store, ...parse(readIfThere(path)) };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return {
      ...store,
      problem: `${showPath(path)} ${code ? `cannot be read (${code})` : message}`,
    };
  }
}

/** The snapshots of the running file. */
export function currentStore(): Store {
  const file = currentFile();
  if (!stores.has(file)) stores.set(file, open(file));
  return stores.get(file) as Store;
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
  }
  return owner;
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
  try {
    rewrite(store.path, (present) => {
      const { entries } = parse(present);
      change(entries);
      store.former = [...entries.values()].filter(({ kind }) => kind === "value, format 1").length;
      if (entries.size === 0 && removeUserFile(store.path)) return undefined;
      return Buffer.from(formatEntries(entries));
    });
    store.unannounced = true;
  } catch (error) {
    failFile({ message: `cannot write ${showPath(store.path)}: ${(error as Error).message}` });
  }
}

function announce(store: Store, removed: number): void {
  if (!store.unannounced) return;
  store.unannounced = false;
  const parts = [`${store.changed.size} written, ${removed} obsolete removed`];
  if (store.format < FORMAT) parts.push(`now in format ${FORMAT}`);
  if (store.former) parts.push(`${store.former} kept in the form of format 1`);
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
        if (entries.get(key)?.content === store.entries.get(key)?.content && entries.delete(key))
          removed++;
      }
    });
  } else if (obsolete.length > 0) {
    const listed =
      obsolete.slice(0, MAX_LISTED).join(", ") + (obsolete.length > MAX_LISTED ? ", ..." : "");
    notice(
      undefined,
      `${showPath(store.path)} has ${obsolete.length} obsolete (--update removes them): ${listed}`,
    );
  }
  announce(store, removed);
}

observe({ declared: ownerFor, finishing, concluded });
// Before the program can start a child.
mayUpdate();
