// `--watch`: reruns the files that a change affects, or that a key asks for.
import path from "node:path";
import type { Listener } from "../../protocol/events.ts";
import { clock, warn } from "../../system/command-output.ts";
import { UsageError } from "../../system/errors.ts";
import { isScript } from "../../system/file-types.ts";
import { projectRoot } from "../../system/project.ts";
import { plural } from "../../system/text.ts";
import type { Options } from "../options/table.ts";
import { runOnce } from "../run-once.ts";
import type { Dependencies } from "../select/dependencies.ts";
import { findFiles } from "../select/find.ts";
import { ownOutput } from "../select/own-output.ts";
import { realPath } from "../select/real-path.ts";
import { chooseShard } from "../shards/split.ts";
import { watchChanges } from "./changes.ts";
import { affected, readAfresh } from "./graph.ts";
import { listenToKeys } from "./keys.ts";

const KEYS = "a: run all, f: run failed, u: update snapshots, Enter: rerun, q: quit";
/** Milliseconds after a run in which the system may still be telling of what the run wrote. */
const LAG = 50;

interface Rerun {
  files: string[];
  update?: boolean;
}

/**
 * Runs the `first` files, and then others until `interrupt` aborts or the user quits. Says whether
 * each file passed when it last ran.
 */
export async function watch(
  first: { files: string[]; reason?: string },
  given: Options,
  interrupt: AbortSignal,
): Promise<boolean> {
  const quit = new AbortController();
  const signal = AbortSignal.any([interrupt, quit.signal]);
  const changes = watchChanges(realPath("."), () => wake());
  const dependencies: Dependencies = new Map();
  const failed = new Set<string>();
  const find = (): string[] => chooseShard(findFiles(given).files, given).files;
  const failedTests = (): string[] => tests.filter((test) => failed.has(test));
  let tests = find();
  /** When the last run that wrote snapshots ended, and when the last of any kind did. */
  let updatedUntil = 0;
  let busyUntil = 0;
  let pressed: string | undefined;
  let wake = (): void => {};

  function press(key: string): void {
    // Ctrl-D too.
    if (key === "q" || key === "\x04") quit.abort("the q key");
    else if ("afu\r\n".includes(key)) pressed = key;
    else if ("h?".includes(key)) warn(KEYS);
    wake();
  }

  async function run({ files, update }: Rerun): Promise<void> {
    const options = update ? { ...given, update } : given;
    // A file that is cut short has not passed.
    for (const file of files) failed.add(file);
    const observer: Listener = (event) => {
      if (event.type === "file-end" && event.status !== "fail") failed.delete(event.file);
    };
    try {
      const leftOut = tests.length - files.length;
      await runOnce({ ...first, files, options, signal, observer, leftOut });
    } catch (error) {
      // What refuses a later run, such as a set-up file that is being moved, may soon be mended.
      if (!(error instanceof UsageError) || busyUntil === 0) throw error;
      warn(error.message);
    }
    busyUntil = clock() + LAG;
    if (options.update) updatedUntil = busyUntil;
  }

  /** Reads these files' imports again, and watches them. */
  async function learn(files: string[]): Promise<void> {
    for (const [name, needs] of await readAfresh(files, given)) {
      dependencies.set(name, needs);
      for (const input of needs.inputs) changes.follow(input);
    }
  }

  function findAgain(): void {
    try {
      tests = find();
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      if (tests.length > 0) warn(error.message);
      tests = [];
    }
  }

  function afterKey(last: string[]): Rerun | undefined {
    const key = pressed;
    pressed = undefined;
    if (key === undefined) return undefined;
    findAgain();
    const failing = failedTests();
    if (key === "u") return { files: failing.length > 0 ? failing : tests, update: true };
    if (key === "f" && failing.length > 0) return { files: failing };
    if (key === "f") return void warn("no file has failed");
    const again = key === "a" ? [] : tests.filter((test) => last.includes(test));
    return { files: again.length > 0 ? again : tests };
  }

  function afterChanges(): string[] {
    const isOwnOutput = ownOutput(tests, given);
    const isUpdate = (file: string, time: number): boolean =>
      file.endsWith(".snap") && time < updatedUntil;
    const news = changes.take().filter(([file, at]) => !isOwnOutput(file) && !isUpdate(file, at));
    if (news.length === 0) return [];
    findAgain();
    // A computed import may be of any script. But one that changed during a run may be a test's own
    // work, and to rerun for that would never end.
    const anyScript = news.some(([file, time]) => isScript(file) && time > busyUntil);
    return affected(tests, dependencies, { changed: news.map(([file]) => file), anyScript });
  }

  /** Waits for a reason to run something. Undefined when the session is over. */
  async function next(last: Rerun): Promise<Rerun | undefined> {
    while (!signal.aborted) {
      const rerun = afterKey(last.files) ?? { files: afterChanges() };
      if (rerun.files.length > 0) return rerun;
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    return undefined;
  }

  signal.addEventListener("abort", () => wake());
  changes.follow(realPath(path.join(projectRoot(), "package.json")));
  const keys = listenToKeys(press);
  try {
    let rerun: Rerun | undefined = first;
    while (rerun) {
      await Promise.all([run(rerun), learn(rerun === first ? tests : rerun.files)]);
      if (signal.aborted) break;
      const help = keys.isListening() ? KEYS : "Ctrl-C ends";
      warn(`watching ${plural(tests.length, "test file")}; ${help}`);
      rerun = await next(rerun);
    }
  } finally {
    keys.close();
  }
  return failedTests().length === 0;
}
