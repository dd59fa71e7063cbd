// Set-up modules in a process that runs many files. They are the project's, so they run afresh for
// each file, and what they did is undone after it. What an installed package did as it loaded stays,
// because the package will not load again.
import { path } from "../../system/node.ts";
import { LOADER } from "../hooks/facade.ts";
import type { Loader } from "../install.ts";
import { runSetUp } from "../run.ts";
import type { ModuleCaches } from "./module-caches.ts";
import type { Traces, Tracker } from "./traces.ts";
import type { Change } from "./watched-objects.ts";

/** After this many reads of set-up's globals, a package is taken to be among the readers. */
const MAX_READS = 500;
const { captureStackTrace } = Error;

function noTraces(): Traces {
  return { changes: [], listeners: [], deaf: [], handles: [] };
}

function isNewObject({ target, after }: Change): boolean {
  return (
    target === globalThis && after?.configurable === true && Object(after.value) === after.value
  );
}

/** Runs the set-up, and undoes it. */
export class SetUp {
  readonly #loader: Loader;
  readonly #tracker: Tracker;
  readonly #caches: ModuleCaches;
  #own = noTraces();
  #firstChanges: Change[] | undefined;
  /** The modules that had run before set-up made its first global, and so cannot hold on to one. */
  #earlyModules: Set<string> | undefined;
  #reads = 0;
  #isHeld = false;

  constructor(loader: Loader, tracker: Tracker, caches: ModuleCaches) {
    this.#loader = loader;
    this.#tracker = tracker;
    this.#caches = caches;
  }

  /**
   * Set if a package has read a global that set-up makes anew, as Testing Library does `document`.
   * All packages but these must then load anew too.
   */
  get packagesToKeep(): Set<string> | undefined {
    return this.#isHeld ? this.#earlyModules : undefined;
  }

  async run(): Promise<void> {
    const first = this.#firstChanges;
    this.#own = noTraces();
    this.#reads = 0;
    if (!first) this.#markTurns();
    await runSetUp(this.#loader);
    this.#loader.adjust = this.#loader.aroundPackage = undefined;
    this.#mark(first ? "project" : "package");
    this.#firstChanges ??= this.#own.changes;
    // A package's function that set-up calls may do its work only once.
    for (const change of first ?? []) {
      if (
        this.#own.changes.some(({ target, key }) => target === change.target && key === change.key)
      )
        continue;
      this.#tracker.objects.set(change, change.after);
      this.#own.changes.push(change);
    }
  }

  /** Gives what could not be undone. */
  undo(): Traces {
    return this.#tracker.undo(this.#own);
  }

  /** Books all that has happened since the last mark. */
  #mark(doer: "project" | "package"): void {
    const traces = this.#tracker.take();
    const objects = traces.changes.filter(isNewObject);
    if (doer === "package") {
      for (const { name, after } of objects) this.#tracker.objects.watch(name, after?.value, 0);
      return;
    }
    this.#own.changes.push(...traces.changes);
    this.#own.listeners.push(...traces.listeners);
    this.#own.handles.push(...traces.handles);
    if (objects.length > 0) this.#earlyModules ??= this.#caches.finished();
    if (!this.#isHeld) for (const change of objects) this.#noticeReaders(change);
  }

  /** Has each of the project's modules say when its own code starts and stops running. */
  #markTurns(): void {
    const loader = this.#loader;
    loader.mark = (doer) => this.#firstChanges ?? this.#mark(doer);
    loader.adjust = (module) => {
      // A module's last import runs just before its own code.
      const start = `data:text/javascript,${encodeURIComponent(`${LOADER}.mark("package")//${module.file}`)}`;
      const before = module.format === "module" ? `import ${JSON.stringify(start)};` : "";
      return { ...module, code: `${module.code}\n;${before}${LOADER}.mark("project");` };
    };
    loader.aroundPackage = (load) => {
      this.#mark("project");
      const exports = load();
      this.#mark("package");
      return exports;
    };
  }

  #noticeReaders(change: Change): void {
    const { key, after } = change;
    const get = (): unknown => {
      if (this.#isHeld) return after?.value;
      const holder = { stack: "" };
      captureStackTrace(holder, get);
      const reader = String(holder.stack).split("\n")[1] ?? "";
      this.#isHeld =
        ++this.#reads > MAX_READS ||
        reader.includes("/node_modules/") ||
        reader.includes(`${path.sep}node_modules${path.sep}`);
      return after?.value;
    };
    const set = (value: unknown): void =>
      void Object.defineProperty(globalThis, key, { ...after, value });
    this.#tracker.objects.set(change, {
      get,
      set,
      configurable: true,
      enumerable: after?.enumerable,
    });
  }
}
