// The names that checks, mocks and snapshots take from the core and the runtime.
import { currentFile, type Test } from "../core/records.ts";

export {
  currentFile,
  type Observer,
  observe,
  Result,
  type Test,
  type TestFile,
} from "../core/records.ts";
export { raise } from "../core/tests.ts";
export { currentGroup, type Group } from "./groups/sections.ts";
export { type Collector, currentScope, ownScope, runInScope, Scope } from "./scope.ts";

/** The tests that have started and not ended, in declaration order. */
export function testsInFlight(): Test[] {
  return [...currentFile().running];
}
