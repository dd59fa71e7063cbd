// What the command does differently while a test is being debugged.

import { printError } from "../../system/command-output.ts";
import { isStartedForDebugger } from "../../system/internals/inspector.ts";

/** Whether a debugger may hold this run's tests: one that was asked for, or one that has the command itself. */
export function isDebugged(inspectBrk: number | true | undefined): boolean {
  if (inspectBrk !== undefined) return true;
  return Boolean(
    isStartedForDebugger() &&
      process.features.inspector &&
      process.getBuiltinModule("node:inspector").url(),
  );
}

/** Shows at once what Node's inspector says on a test's standard error. Returns whether the line was that. */
export function showInspectorLine(file: string, line: string): boolean {
  if (
    !/^(Debugger (listening|attached|ending)|For help, see: |Waiting for the debugger|Starting inspector on )/.test(
      line,
    )
  )
    return false;
  printError(
    line.startsWith("Debugger listening")
      ? `${line}\ntapcheck: ${file} waits for a debugger\n`
      : `${line}\n`,
  );
  return true;
}
