// Whose each trace is. What an installed package does while it loads belongs to the process, and
// stays. What set-up does is undone after each file, since set-up runs again. All else is the file's.
import { cachedModules, hasRun } from "../../system/internals/module-cache.ts";
import { isLoadingOwn } from "../../system/own-files.ts";
import { displayPath, pathOf } from "../../system/paths.ts";
import { captureStack } from "../../system/stack.ts";
import { isOtherPackage } from "../context.ts";
import type { Loader } from "../install.ts";
import { observePackages, type PackageListener } from "./packages.ts";
import type { Trace } from "./trace.ts";
import { Tracker } from "./traces.ts";

/** What one package did as it loaded. */
interface Load {
  /** Undefined if set-up or tapcheck loaded it, as they would for any file. */
  file: string | undefined;
  traces: Trace[];
  /** It loaded after the project had made a global. */
  isLate: boolean;
}

/** After this many reads of the project's globals in one file, a package is taken to be among the readers. */
const MAX_READS = 500;

function isAmong(traces: Trace[], { subject }: Trace): boolean {
  return traces.some((other) => other.subject === subject);
}

/** Gives those that stay. */
function undo(traces: Trace[]): Trace[] {
  return traces.filter((trace) => !trace.undo?.());
}

/** Books each trace to its owner, and takes away what can go. */
export class Owners implements PackageListener {
  /** Whether any package has run, and so may be the one that made a global. */
  hasPackages = false;
  readonly #tracker: Tracker;
  #loads: Load[] = [];
  #inSetUp = false;
  #setUp: Trace[] = [];
  #firstSetUp: Trace[] | undefined;
  /** The modules that had run before the project made its first global, and so cannot hold on to one. */
  #earlyModules: Set<string> | undefined;
  /** Whether a package may hold on to something that the project makes anew for each file. */
  #isHeld = false;
  #reads = 0;

  constructor(loader: Loader) {
    // The tracker is to take these hooks for normal.
    observePackages(loader, this);
    this.#tracker = new Tracker();
  }

  get packagesToKeep(): Set<string> | undefined {
    return this.#isHeld ? (this.#earlyModules ?? new Set()) : undefined;
  }

  importsBuiltin(name: string): void {
    this.#tracker.watchModule(name);
  }

  importsProject(): void {
    this.#isHeld = true;
    this.#earlyModules = new Set();
  }

  loading(file: string): (exports?: unknown) => void {
    const isOwn = isLoadingOwn();
    const before = isOwn ? this.#tracker.look() : this.#lookAndNoticeReaders();
    const isLate = this.#earlyModules !== undefined;
    this.hasPackages ||= !isOwn;
    return (exports) => {
      const made = this.#tracker
        .look()
        .filter(
          (trace) =>
            !before.some(
              ({ subject, now }) => subject === trace.subject && Object.is(now, trace.now),
            ),
        );
      // A change on top of one of the project's goes with that, and the package must make it again.
      const traces = made.filter(
        (trace) => !isAmong(before, trace) && !isAmong(this.#setUp, trace),
      );
      this.#isHeld ||= traces.length < made.length;
      const { objects } = this.#tracker;
      for (const { accept, global, now } of traces) {
        accept();
        if (global) objects.watchPackageGlobal(String(global.key), now);
      }
      if (!isOwn && !this.#isHeld) objects.watch(`${displayPath(file)}'s exports`, exports);
      this.#loads.push({ file: isOwn || this.#inSetUp ? undefined : file, traces, isLate });
    };
  }

  /** Books to set-up what is done until `run` settles. */
  async setUp(run: () => Promise<void>): Promise<void> {
    this.#inSetUp = true;
    await run();
    const traces = this.#lookAndNoticeReaders();
    this.#inSetUp = false;
    for (const trace of traces) trace.accept();
    this.#firstSetUp ??= traces;
    // A package's function that set-up calls may do its work only once.
    const missing = this.#firstSetUp.filter((trace) => trace.redo && !isAmong(traces, trace));
    for (const trace of missing) trace.redo?.();
    this.#setUp = [...traces, ...missing];
  }

  /**
   * Undoes a file and its set-up, unless something must stay, which is then `left`. A new global goes
   * with the modules if `isProjects`. `packages` are those whose changes the process has gained.
   */
  endFile(isProjects: (key: string | symbol) => boolean): { left: Trace[]; packages: string[] } {
    const traces = this.#tracker.look().filter((trace) => !isAmong(this.#setUp, trace));
    const canGo = ({ global, isDisposable }: Trace): boolean =>
      isDisposable || (global?.isNew === true && isProjects(global.key));
    const all = [...this.#setUp.splice(0), ...traces];
    const left = all.filter((trace) => !trace.undo || (traces.includes(trace) && !canGo(trace)));
    if (left.length > 0) return { left, packages: [] };
    left.push(...undo(all));
    const packages: string[] = [];
    for (const { file, traces, isLate } of this.#loads.splice(0).reverse()) {
      const staying = this.#isHeld && isLate ? undo(traces) : traces;
      if (file && staying.some((trace) => !trace.isInvisible)) packages.push(file);
    }
    this.#tracker.endFile();
    this.#reads = 0;
    return { left, packages };
  }

  /** Looks, having put each global that the project has made behind an accessor that sees who reads it. */
  #lookAndNoticeReaders(): Trace[] {
    const traces = this.#tracker.look();
    // A primitive from set-up is the same for each file.
    const globals = traces.flatMap(({ global, now }) =>
      global && (this.#inSetUp ? Object(now) === now : global.isNew) ? global.key : [],
    );
    if (globals.length === 0) return traces;
    this.#earlyModules ??= new Set(cachedModules().filter(hasRun));
    if (this.#isHeld) return traces;
    for (const key of globals) this.#noticeReaders(key);
    return this.#tracker.look();
  }

  #noticeReaders(key: string | symbol): void {
    const plain = Object.getOwnPropertyDescriptor(globalThis, key);
    if (!plain?.writable || !plain.configurable) return;
    const get = (): unknown => {
      this.#isHeld ||=
        ++this.#reads > MAX_READS ||
        isOtherPackage(pathOf(captureStack(get, 1)[0]?.getFileName() ?? ""));
      return plain.value;
    };
    const set = (value: unknown): unknown =>
      Object.defineProperty(globalThis, key, { ...plain, value });
    Object.defineProperty(globalThis, key, { get, set });
  }
}
