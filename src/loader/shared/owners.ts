// Whose each trace is. What an installed package does while it loads belongs to the process, and
// stays. What set-up does is undone after each file, since set-up runs again. All else is the file's.
import type { Report } from "../../protocol/job.ts";
import { cachedModules, hasRun } from "../../system/internals/module-cache.ts";
import { isLoadingOwn } from "../../system/own-files.ts";
import { displayPath, pathOf } from "../../system/paths.ts";
import { captureStack } from "../../system/stack.ts";
import { isOtherPackage } from "../module-names.ts";
import type { Trace } from "./trace.ts";
import { actAsAtExit, findTraces } from "./traces.ts";
import { watchObject, watchPackageGlobal } from "./watched-objects.ts";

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

const loads: Load[] = [];
/** Whether any package has run, and so may be the one that made a global. */
let hasPackages = false;
let inSetUp = false;
let ofSetUp: Trace[] = [];
let ofFirstSetUp: Trace[] | undefined;
/** The modules that had run before the project made its first global, and so cannot hold on to one. */
let earlyModules: Set<string> | undefined;
/** Whether a package may hold on to something that the project makes anew for each file. */
let isHeld = false;
let reads = 0;

function isAmong(traces: Trace[], { subject }: Trace): boolean {
  return traces.some((other) => other.subject === subject);
}

/** Gives those that stay. */
function undo(traces: Trace[]): Trace[] {
  return traces.filter((trace) => !trace.undo?.());
}

function noticeReaders(key: string | symbol): void {
  const plain = Object.getOwnPropertyDescriptor(globalThis, key);
  if (!plain?.writable || !plain.configurable) return;
  const get = (): unknown => {
    isHeld ||=
      ++reads > MAX_READS || isOtherPackage(pathOf(captureStack(get, 1)[0]?.getFileName() ?? ""));
    return plain.value;
  };
  const set = (value: unknown): unknown =>
    Object.defineProperty(globalThis, key, { ...plain, value });
  Object.defineProperty(globalThis, key, { get, set });
}

/** Looks, having put each global that the project has made behind an accessor that sees who reads it. */
function lookAndNoticeReaders(): Trace[] {
  const traces = findTraces();
  // A primitive from set-up is the same for each file.
  const globals = traces.flatMap(({ global, now }) =>
    global && (inSetUp ? Object(now) === now : global.isNew) ? global.key : [],
  );
  if (globals.length === 0) return traces;
  earlyModules ??= new Set(cachedModules().filter(hasRun));
  if (isHeld) return traces;
  for (const key of globals) noticeReaders(key);
  return findTraces();
}

/** Set if packages load anew for each file: all but these. */
export function packagesToKeep(): Set<string> | undefined {
  return isHeld ? (earlyModules ?? new Set()) : undefined;
}

/** A package has imported one of the project's modules. */
export function noteHeldModule(): void {
  isHeld = true;
  earlyModules = new Set();
}

/** A package's file is about to run, and no other is running. Gives what to call when it has. */
export function bookLoad(file: string): (exports?: unknown) => void {
  const isOwn = isLoadingOwn();
  const before = isOwn ? findTraces() : lookAndNoticeReaders();
  const isLate = earlyModules !== undefined;
  const isNew = (trace: Trace): boolean =>
    !before.some(({ subject, now }) => subject === trace.subject && Object.is(now, trace.now));
  hasPackages ||= !isOwn;
  return (exports) => {
    const made = findTraces().filter(isNew);
    // A change on top of one of the project's goes with that, and the package must make it again.
    const traces = made.filter((trace) => !isAmong(before, trace) && !isAmong(ofSetUp, trace));
    isHeld ||= traces.length < made.length;
    for (const { accept, global, now } of traces) {
      accept();
      if (global) watchPackageGlobal(String(global.key), now);
    }
    if (!isOwn && !isHeld) watchObject(`${displayPath(file)}'s exports`, exports);
    loads.push({ file: isOwn || inSetUp ? undefined : file, traces, isLate });
  };
}

/** Books to set-up what is done until `run` settles. */
export async function bookSetUp(run: () => Promise<void>): Promise<void> {
  inSetUp = true;
  await run();
  const traces = lookAndNoticeReaders();
  inSetUp = false;
  for (const trace of traces) trace.accept();
  ofFirstSetUp ??= traces;
  // A package's function that set-up calls may do its work only once.
  const missing = ofFirstSetUp.filter((trace) => trace.redo && !isAmong(traces, trace));
  for (const trace of missing) trace.redo?.();
  ofSetUp = [...traces, ...missing];
}

/**
 * Undoes a file and its set-up, unless something must stay. A new global goes with the modules,
 * unless a package's function may have made it: `isWritten` says whether the project's code does.
 */
export function undoFile(isWritten: (key: string) => boolean): Report {
  const traces = findTraces().filter((trace) => !isAmong(ofSetUp, trace));
  const canGo = ({ global, isDisposable }: Trace): boolean =>
    isDisposable || (global?.isNew === true && (!hasPackages || isWritten(String(global.key))));
  const report = (left: Trace[]): Report => ({ left: [...new Set(left.map(({ name }) => name))] });
  const all = [...ofSetUp.splice(0), ...traces];
  const stuck = all.filter((trace) => !trace.undo || (traces.includes(trace) && !canGo(trace)));
  if (stuck.length > 0) return report(stuck);
  const left = undo(all);
  const packages: string[] = [];
  for (const { file, traces, isLate } of loads.splice(0).reverse()) {
    const staying = isHeld && isLate ? undo(traces) : traces;
    if (file && staying.some((trace) => !trace.isInvisible)) packages.push(file);
  }
  actAsAtExit();
  reads = 0;
  return left.length > 0 ? report(left) : { packages };
}
