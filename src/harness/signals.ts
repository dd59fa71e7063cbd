// The signals that end the command.
import { exit } from "../system/command-output.ts";

const SIGNALS = ["SIGHUP", "SIGINT", "SIGTERM"];

/** Aborts, with the signal's name as the reason, when one arrives. A second one ends the command. */
export function watchSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of SIGNALS) {
    process.on(name, () =>
      controller.signal.aborted ? exit(signalStatus(name)) : controller.abort(name),
    );
  }
  return controller.signal;
}

/** The status that a shell reports for a program ended by this signal. */
export function signalStatus(name: string): number {
  return 128 + (Reflect.get(process.getBuiltinModule("node:os").constants.signals, name) ?? 0);
}
