// A worker thread has no tests, so a check that is made in one must fail the main thread's file.
import type { BroadcastChannel, Worker } from "node:worker_threads";
import { failFile } from "../../core/file.ts";
import { observe } from "../../core/records.ts";
import { attempt } from "../../system/attempt.ts";
import { IN_WORKER } from "../../system/internals/process.ts";
import { asOwnWork } from "../../system/own-files.ts";

let channel: BroadcastChannel | undefined;
let running = 0;

function openChannel(): BroadcastChannel {
  return new (process.getBuiltinModule("node:worker_threads").BroadcastChannel)("tapcheck");
}

function fail(): void {
  const hints = ["send the values to the test, and check them there"];
  failFile({ message: "BUG: a check was made in a worker thread", hints });
}

/** Takes the messages that have come and not yet been delivered. Deno cannot. */
function collect(): void {
  if (!channel) return;
  const { receiveMessageOnPort } = process.getBuiltinModule("node:worker_threads");
  attempt(() => {
    while (receiveMessageOnPort(channel as never)) fail();
  });
}

observe({
  faulted({ faults }) {
    if (!IN_WORKER || faults.length !== 1) return;
    const toMainThread = openChannel();
    toMainThread.postMessage("failed");
    toMainThread.close();
  },
  finishing: collect,
  concluded: collect,
});

/** Whether a worker that this thread started has yet to exit. */
export function hasRunningWorkers(): boolean {
  return running > 0;
}

/** Listens for as long as a worker runs. */
export function listenToWorker(worker: Worker): void {
  if (running++ === 0) {
    channel = asOwnWork(openChannel);
    channel.onmessage = fail;
    channel.unref();
  }
  worker.once("exit", () => {
    collect();
    if (--running > 0) return;
    channel?.close();
    channel = undefined;
  });
}
