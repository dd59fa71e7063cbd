// The signals that end or stop the command.

import { exit, print } from "../system/command-output.ts";
import { allowSuspension, whenSuspended } from "../system/suspension.ts";
import { SHOW_CURSOR, terminalWidth } from "../system/terminal.ts";

/** Ctrl-Break on Windows, and Ctrl-\ elsewhere. */
const QUIT = process.platform === "win32" ? "SIGBREAK" : "SIGQUIT";

/** The progress line hides the cursor, which the shell's prompt needs. */
function showCursor(): void {
  if (terminalWidth() !== undefined && process.env.TERM !== "dumb") print(SHOW_CURSOR);
}

/** Aborts, with the signal's name as the reason, when one arrives. A second one ends the command. */
export function watchSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGHUP", "SIGINT", "SIGTERM", QUIT]) {
    process.on(name, () =>
      controller.signal.aborted ? exit(signalStatus(name)) : controller.abort(name),
    );
  }
  allowSuspension();
  whenSuspended({ pause: showCursor });
  return controller.signal;
}

/** The status that a shell reports for a program ended by this signal. */
export function signalStatus(name: string): number {
  return 128 + (Reflect.get(process.getBuiltinModule("node:os").constants.signals, name) ?? 0);
}
