// What the command does differently while a test is being debugged.

import { printError } from "../../system/command-output.ts";
import { isStartedForDebugger } from "../../system/internals/inspector.ts";
import type { Options } from "../options/table.ts";

const INSPECTOR_LINE =
  /^(Debugger (listening|attached|ending)|For help, see: |Waiting for the debugger|Starting inspector on )/;

/** Whether a debugger may hold this run's tests: one that was asked for, or one that has the command itself. */
export function isDebugged({ inspectBrk }: Options): boolean {
  if (inspectBrk !== undefined) return true;
  if (!isStartedForDebugger() || !process.features.inspector) return false;
  return Boolean(process.getBuiltinModule("node:inspector").url());
}

/** Shows at once what Node's inspector says on a test's standard error. Returns whether the line was that. */
export function showInspectorLine(file: string, line: string): boolean {
  if (!INSPECTOR_LINE.test(line)) return false;
  printError(`${line}\n`);
  if (line.startsWith("Debugger listening")) printError(`tapcheck: ${file} waits for a debugger\n`);
  return true;
}
