// The private parts of node:test: its tree of tests, its filter for `.only`, and its snapshots.
import { fs } from "../node.ts";

/** The entries of one snapshot file. Keys and values are as they are written between backticks. */
interface SnapshotFile {
  snapshotFile: string;
  snapshots: Record<string, string>;
  loaded: boolean;
  /** Adds the stored entries, under keys that are not escaped. */
  readFile(): void;
  setSnapshot(key: string, value: string): void;
}

/** As much of node:test's inner Test class as we use. Node 20 has no snapshots, and no `config`. */
export interface InnerTest {
  name: string;
  parent: InnerTest | null;
  subtests: InnerTest[];
  passed: boolean;
  skipped: boolean;
  isTodo?: boolean;
  filtered?: boolean;
  expectFailure?: unknown;
  harness: {
    config?: { only: boolean; forceExit: boolean };
    isFilteringByOnly?: boolean;
    snapshotManager?: {
      updateSnapshots: boolean;
      cache: Map<string, SnapshotFile>;
      writeSnapshotFiles(): void;
    } | null;
  };
  createSubtest(kind: { name: string }, ...args: unknown[]): InnerTest;
  postRun(error: unknown): void;
}

/** Is told of a test or suite that is about to be made, and says whether to skip it. */
export type Declared = (parent: InnerTest, isSuite: boolean, args: unknown[]) => boolean;

/** Whether all tests from this one down ran to their end, and passed. */
function ranWhole(test: InnerTest): boolean {
  const leftOut = test.skipped || test.isTodo || test.filtered || test.expectFailure;
  return !leftOut && (test.passed || !test.parent) && test.subtests.every(ranWhole);
}

/** Adds the stored entries that this run has not reached. */
function addStoredEntries(file: SnapshotFile): void {
  if (!fs.existsSync(file.snapshotFile)) return;
  const reached = file.snapshots;
  const stored: SnapshotFile["snapshots"] = Object.create(null);
  Object.assign(file, { snapshots: stored, loaded: false }).readFile();
  file.snapshots = Object.create(null);
  for (const [key, value] of Object.entries(stored)) file.setSnapshot(key, value);
  Object.assign(file.snapshots, reached);
}

/** node:test writes only the entries that it reached. Let it do so only after a whole, good run. */
function keepSnapshots(root: InnerTest): void {
  const { postRun, harness } = root;
  root.postRun = (error) => {
    const manager = harness.snapshotManager;
    root.postRun = postRun;
    if (manager?.updateSnapshots) {
      const write = manager.writeSnapshotFiles.bind(manager);
      manager.writeSnapshotFiles = () => {};
      // Only the exit status tells of a late error, or of a top-level await that never ended.
      process.on("exit", (status) => {
        if (status || process.exitCode || harness.config?.forceExit || !ranWhole(root))
          manager.cache.forEach(addStoredEntries);
        write();
      });
    }
    root.postRun(error);
  };
}

/**
 * Has node:test run as under `node --test`, which obeys `.only` only if `--test-only` asks for it.
 * Must come before the first test. The result says whether node:test has started, and was found.
 */
export function watchNodeTest(declared?: Declared): () => boolean {
  let found = false;
  let started = false;
  const hook = process.getBuiltinModule("node:async_hooks").createHook({
    init(_id, type, _trigger, resource) {
      const prototype: InnerTest = type === "Test" && Object.getPrototypeOf(resource);
      const create = prototype?.createSubtest;
      if (!create) return;
      hook.disable();
      found = true;
      prototype.createSubtest = function (kind, name, options, body, overrides) {
        if (!started) {
          this.harness.isFilteringByOnly &&= this.harness.config?.only;
          keepSnapshots(this);
        }
        started = true;
        const isSkipped = declared?.(this, kind.name === "Suite", [name, options, body]);
        const own = { ...Object(overrides), ...(isSkipped && { skip: true }) };
        return create.call(this, kind, name, options, body, own);
      };
    },
  });
  hook.enable();
  return () => found;
}
