// `--watch`: reruns the files that a change affects, or that a key asks for.
import path from "node:path";
import type { Listener } from "../../protocol/events.ts";
import { clock, warn } from "../../system/command-output.ts";
import { UsageError } from "../../system/errors.ts";
import { isScript } from "../../system/file-types.ts";
import { projectRoot } from "../../system/project.ts";
import type { Options } from "../options/table.ts";
import { ownOutput } from "../select/own-output.ts";
import { realPath } from "../select/real-path.ts";
import { Changes } from "./changes.ts";
import { Graph } from "./graph.ts";
import { listenToKeys } from "./keys.ts";

const KEYS = "a: run all, f: run failed, u: update snapshots, Enter: rerun, q: quit";
/** Milliseconds after a run in which the system may still be telling of what the run wrote. */
const LAG = 50;

/** What watch mode needs of the command. */
export interface Watch {
  /** The files of the first run. */
  files: string[];
  options: Options;
  signal: AbortSignal;
  /** Lists the test files that there are now. */
  find(): string[];
  run(suite: {
    files: string[];
    options: Options;
    signal: AbortSignal;
    observer: Listener;
    leftOut: number;
  }): Promise<unknown>;
}

interface Rerun {
  files: string[];
  update?: boolean;
}

class Session {
  readonly #watch: Watch;
  readonly #quit = new AbortController();
  readonly #signal: AbortSignal;
  readonly #changes = new Changes(realPath("."), () => this.#wake());
  readonly #graph: Graph;
  readonly #failed = new Set<string>();
  #tests: string[];
  #last: Rerun;
  /** When the last run that wrote snapshots ended, and when the last of any kind did. */
  #updatedUntil = 0;
  #busyUntil = 0;
  #key: string | undefined;
  #wake = (): void => {};

  constructor(watch: Watch) {
    this.#watch = watch;
    this.#signal = AbortSignal.any([watch.signal, this.#quit.signal]);
    this.#signal.addEventListener("abort", () => this.#wake());
    this.#graph = new Graph(this.#changes, watch.options);
    this.#changes.follow(realPath(path.join(projectRoot(), "package.json")));
    this.#tests = watch.find();
    this.#last = { files: watch.files };
  }

  async run(): Promise<boolean> {
    const keys = listenToKeys((key) => this.#press(key));
    try {
      let rerun: Rerun | undefined = this.#last;
      for (let unlearnt = this.#tests; rerun; unlearnt = rerun?.files ?? []) {
        await Promise.all([this.#runFiles(rerun), this.#graph.learn(unlearnt)]);
        if (this.#signal.aborted) break;
        const count = `${this.#tests.length} test ${this.#tests.length === 1 ? "file" : "files"}`;
        warn(`watching ${count}; ${keys.isListening() ? KEYS : "Ctrl-C ends"}`);
        rerun = await this.#next();
      }
    } finally {
      keys.close();
    }
    return this.#failedFiles().length === 0;
  }

  #press(key: string): void {
    // Ctrl-D too.
    if (key === "q" || key === "\x04") this.#quit.abort("the q key");
    else if ("afu\r\n".includes(key)) this.#key = key;
    else if ("h?".includes(key)) warn(KEYS);
    this.#wake();
  }

  async #runFiles({ files, update }: Rerun): Promise<void> {
    const { options: given, run } = this.#watch;
    const options = update ? { ...given, update } : given;
    this.#last = { files };
    // A file that is cut short has not passed.
    for (const file of files) this.#failed.add(file);
    const observer: Listener = (event) => {
      if (event.type === "file-end" && event.status !== "fail") this.#failed.delete(event.file);
    };
    try {
      const leftOut = this.#tests.length - files.length;
      await run({ files, options, signal: this.#signal, observer, leftOut });
    } catch (error) {
      // What refuses a later run, such as a set-up file that is being moved, may soon be mended.
      if (!(error instanceof UsageError) || this.#busyUntil === 0) throw error;
      warn(error.message);
    }
    this.#busyUntil = clock() + LAG;
    if (options.update) this.#updatedUntil = this.#busyUntil;
  }

  #failedFiles(): string[] {
    return this.#tests.filter((test) => this.#failed.has(test));
  }

  /** Waits for a reason to run something. Undefined when the session is over. */
  async #next(): Promise<Rerun | undefined> {
    while (!this.#signal.aborted) {
      const woken = new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
      const rerun = this.#afterKey() ?? { files: this.#afterChanges() };
      if (rerun.files.length > 0 && !this.#signal.aborted) return rerun;
      await woken;
    }
    return undefined;
  }

  #afterKey(): Rerun | undefined {
    const key = this.#key;
    this.#key = undefined;
    if (key === undefined) return undefined;
    this.#findTests();
    const failed = this.#failedFiles();
    if (key === "u") return { files: failed.length > 0 ? failed : this.#tests, update: true };
    if (key === "f" && failed.length > 0) return { files: failed };
    if (key === "f") return void warn("no file has failed");
    const again = key === "a" ? [] : this.#tests.filter((test) => this.#last.files.includes(test));
    return { files: again.length > 0 ? again : this.#tests };
  }

  #afterChanges(): string[] {
    const isOwnOutput = ownOutput(this.#tests, this.#watch.options);
    const changed = [...this.#changes.take()].filter(
      ([file, time]) =>
        !isOwnOutput(file) && !(file.endsWith(".snap") && time < this.#updatedUntil),
    );
    if (changed.length === 0) return [];
    this.#findTests();
    // A computed import may be of any script. But one that changed during a run may be a test's own
    // work, and to rerun for that would never end.
    const anyScript = changed.some(([file, time]) => isScript(file) && time > this.#busyUntil);
    const files = changed.map(([file]) => file);
    return this.#graph.reached(this.#tests, files, anyScript);
  }

  #findTests(): void {
    try {
      this.#tests = this.#watch.find();
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      if (this.#tests.length > 0) warn(error.message);
      this.#tests = [];
    }
  }
}

/** Runs until `signal` aborts or the user quits, and says whether each file passed when it last ran. */
export function watch(settings: Watch): Promise<boolean> {
  return new Session(settings).run();
}
