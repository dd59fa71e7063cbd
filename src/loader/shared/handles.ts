// Timers, sockets and the like that do not keep the process alive, but would act during a later file.
import { isLoadingOwn } from "../../system/own-files.ts";

/** What Node's timers and handles have in common. */
export interface Handle {
  ref(): unknown;
  unref(): unknown;
  hasRef(): boolean | undefined;
  _destroyed?: boolean;
}

/** A handle that is still open, with Node's name for its kind. */
export interface OpenHandle {
  type: string;
  handle: Handle;
}

/** Past this many, the closed ones are sorted out. */
const MAX_KEPT = 10_000;

function isOpen({ handle }: OpenHandle): boolean {
  if (handle._destroyed !== undefined) return !handle._destroyed;
  if (handle.hasRef()) return true;
  // Only a handle that is open can be referenced again.
  handle.ref();
  const open = handle.hasRef() === true;
  handle.unref();
  return open;
}

/** Starts noting handles. Gives a function that takes those made since its last call that are still open. */
export function watchHandles(isOwn: (handle: object) => boolean): () => OpenHandle[] {
  let made: OpenHandle[] = [];
  let limit = MAX_KEPT;
  const init = (_id: number, type: string, _trigger: number, resource: object): void => {
    if (type === "PROMISE" || type === "SIGNALWRAP" || !("hasRef" in resource) || isLoadingOwn())
      return;
    if (made.length >= limit) {
      made = made.filter(isOpen);
      limit = MAX_KEPT + 2 * made.length;
    }
    made.push({ type, handle: resource as Handle });
  };
  const callbacks = { init, trackPromises: false };
  process.getBuiltinModule("node:async_hooks").createHook(callbacks).enable();
  return () => made.splice(0).filter((one) => !isOwn(one.handle) && isOpen(one));
}
