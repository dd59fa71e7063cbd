// What the frames of Node's own modules on the stack show. No script of a user's has such a name.
import { captureStack, type Frame } from "../stack.ts";

const EMITTERS = ["node:events", "node:internal/event_target"];

/** Whether the running code was called by one of Node's event emitters or targets. */
export function isEmittingEvent(): boolean {
  return captureStack(isEmittingEvent).some(
    (frame) => !frame.isAsync?.() && EMITTERS.includes(frame.getFileName() ?? ""),
  );
}

/** Inside the promise hook `hook`: the frame that is making the promise. */
export function promiseMaker(hook: (...args: never[]) => unknown): Frame | undefined {
  // With more than one hook, Node calls them from a function of its own.
  return captureStack(hook, 2).find(
    (frame) => frame.getFileName() !== "node:internal/promise_hooks",
  );
}
