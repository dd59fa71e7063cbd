// A worker thread has no tests, so a check that is made in one must fail the main thread's file.
import type { BroadcastChannel, Worker } from "node:worker_threads";
import { attempt } from "../system/attempt.ts";
import { failFile } from "./failures.ts";
import { state } from "./state.ts";

let channel: BroadcastChannel | undefined;
let running = 0;

function fail(): void {
  const hint = "   hint: send the values to the test, and check them there";
  failFile({ message: "BUG: a check was made in a worker thread", lines: [hint] });
}

/** Takes the messages that have come and not yet been delivered. Deno cannot. */
function collect(): void {
  const { receiveMessageOnPort } = process.getBuiltinModule("node:worker_threads");
  attempt(() => {
    while (channel && receiveMessageOnPort(channel as never)) fail();
  });
}

/** Listens for as long as a worker runs. An open channel would keep a process from being shared. */
export function listenToWorker(worker: Worker): void {
  if (running++ === 0) {
    channel = new (process.getBuiltinModule("node:worker_threads").BroadcastChannel)("tapcheck");
    channel.onmessage = fail;
    channel.unref();
    state.observers.set("workers", { declared: () => {}, finishing: collect, concluded: collect });
  }
  worker.once("exit", () => {
    collect();
    if (--running > 0) return;
    channel?.close();
    channel = undefined;
  });
}
