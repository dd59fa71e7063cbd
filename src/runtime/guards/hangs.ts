// Node gives no sign when an async `main()` hangs, and the tests after that point would be lost in
// silence. So this observes the program's flow outside its tests; outlook.ts reads the observations.
import { currentFile } from "../../core/records.ts";
import { loaderServices } from "../../protocol/loader.ts";
import { attempt } from "../../system/attempt.ts";
import { promiseMaker } from "../../system/internals/frames.ts";
import { loadPart } from "../../system/parts.ts";
import { captureStack, type Frame, type Stack } from "../../system/stack.ts";
import { IN_BUNDLE } from "../copies.ts";
import type { Api } from "../failures.ts";
import { isUserFile } from "../location.ts";
import type { Group } from "../owners.ts";
import { currentGroup, scopes } from "../scope.ts";

/** The reason that is given for a program that waits for ever. */
export const HANGS = "the program awaits a promise that never settles";

/** Each look at the stack takes some microseconds, so only so many are taken for a file. */
const MAX_PROMISES = 100_000;
const MAX_DECLARATIONS = 200;

interface Flow {
  /** Whether its last statement has run. Undefined while that is not known. */
  evaluated: boolean | undefined;
  /** The callers of its first tests and groups. */
  declarations: Stack[];
  /** How many promises were made outside its tests. */
  promises: number;
  /** Of those, the unsettled ones that a function made by being entered, as an async one does. */
  unsettled: Map<object, { entry: Frame; group: Group | undefined }>;
}

/** The observations of a file that has just started. */
export function emptyFlow(): Flow {
  return { evaluated: undefined, declarations: [], promises: 0, unsettled: new Map() };
}

/** What has been seen of the running file. */
export const flow = emptyFlow();

/** Notes where the call of `api` that is now running came from. */
export function noteDeclaration(api: Api): void {
  if (flow.declarations.length < MAX_DECLARATIONS) flow.declarations.push(captureStack(api, 10));
}

function onPromise(promise: object, parent: object | undefined): void {
  const scope = parent ? undefined : scopes.getStore();
  if (parent || (scope && scope.test.kind !== "block") || flow.promises++ >= MAX_PROMISES) return;
  const entry = promiseMaker(onPromise);
  if (entry?.getFileName()) flow.unsettled.set(promise, { entry, group: currentGroup() });
}

/** Starts to observe. That slows promises, so our loader first says whether any file needs it. */
export function watchAsyncFunctions(): void {
  const start = (): unknown =>
    // Deno and Bun have no such hooks.
    attempt(() =>
      process.getBuiltinModule("node:v8").promiseHooks.createHook({
        init: onPromise,
        settled: (promise) => flow.unsettled.delete(promise),
      }),
    );
  const loader = loaderServices();
  if (loader) loader.onAsyncTests(start);
  else start();
}

/** Where the user's async functions that were entered, and have not finished, start. */
export function unfinishedFunctions(): Frame[] {
  return [...flow.unsettled.values()]
    .filter(({ entry, group }) => !group?.abandoned && isUserFile(entry.getFileName()))
    .map(({ entry }) => entry);
}

/** Why a program that has ended by itself cannot have declared all of its tests, if that is so. */
export function findHang(): string | undefined {
  const { done, stopped } = currentFile();
  if (done || stopped || IN_BUNDLE || unfinishedFunctions().length === 0) return undefined;
  // A function that cannot be looked into may declare tests.
  const found = attempt(() => loadPart("endings").describeHang());
  return found.threw ? HANGS : found.value;
}
