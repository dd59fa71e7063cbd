// A worker thread has no tests, so a check that is made in one must fail the main thread's file.
import { failFile } from "./failures.ts";
import { state } from "./state.ts";

let channel: import("node:worker_threads").BroadcastChannel | undefined;

function fail(): void {
  const hint = "   hint: send the values to the test, and check them there";
  failFile({ lines: ["BUG: a check was made in a worker thread", hint] });
}

/** Starts to listen. The first worker calls for it, since Node's module is slow to load. */
export function listenToWorkers(): void {
  if (channel) return;
  const { BroadcastChannel, receiveMessageOnPort } =
    process.getBuiltinModule("node:worker_threads");
  const opened = new BroadcastChannel("tapcheck");
  channel = opened;
  opened.unref();
  const collect = (): void => {
    let heard = false;
    while (receiveMessageOnPort(opened as never)) heard = true;
    if (heard) fail();
  };
  opened.onmessage = fail;
  state.observers.set("workers", { declared: () => {}, finishing: collect, concluded: collect });
}
