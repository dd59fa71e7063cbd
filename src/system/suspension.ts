// Ctrl-Z and `fg`. The tests are in process groups of their own, which the terminal does not stop.
import { outsideTime } from "./command-output.ts";

/** What must be done before the command stops, and undone when it goes on. */
interface Pausable {
  pause(): void;
  resume?(): void;
}

const parts = new Set<Pausable>();

/** Has a part pause whenever the command does, and gives a function that cancels this. */
export function whenSuspended(part: Pausable): () => void {
  parts.add(part);
  return () => void parts.delete(part);
}

function suspend(): void {
  for (const part of parts) part.pause();
  // With no listener the signal has its usual effect, so the call returns only after `fg` or `bg`.
  process.off("SIGTSTP", suspend);
  outsideTime(() => process.kill(process.pid, "SIGTSTP"));
  process.on("SIGTSTP", suspend);
  for (const part of parts) part.resume?.();
}

/** Makes Ctrl-Z pause all parts of the command. */
export function allowSuspension(): void {
  if (process.platform !== "win32") process.on("SIGTSTP", suspend);
}
