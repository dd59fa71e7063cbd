// A signal that ends the program fails the open test, and lets the clean-ups run.
import { currentFile } from "../../core/records.ts";
import { real } from "../real.ts";
import { restartClocks } from "../waiting/limits.ts";
import { abort, announceVerdict } from "./exits.ts";

const SIGNALS: NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGCONT"];

let listening = false;

function onSignal(signal: NodeJS.Signals): void {
  if (signal === "SIGCONT") {
    restartClocks();
    return;
  }
  ignoreSignals();
  if (process.listenerCount(signal) > 0) return;
  // The command reports the signal, or the time-out that it stands for, as the file's own failure.
  const file = currentFile();
  abort(`${signal} ended the program`, file.settings.supervised ? file : undefined);
  announceVerdict(1);
  real.kill(process.pid, signal);
}

/** Starts to listen. A listener cannot run in a busy loop, so only async tests ask for this. */
export function watchSignals(): void {
  if (!listening) for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  listening = true;
}

/** Gives signals their usual effect again. */
export function ignoreSignals(): void {
  if (listening) for (const signal of SIGNALS) process.off(signal, onSignal);
  listening = false;
}
