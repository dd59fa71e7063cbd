// Timers, sockets and the like, as async_hooks shows them.
import { captureStack } from "../stack.ts";

/** What Node's timers and handles have in common. */
export interface Handle {
  ref(): unknown;
  unref(): unknown;
  hasRef(): boolean | undefined;
  _destroyed?: boolean;
}

/** The scripts with which Node keeps the Date header fresh, and pools and times HTTP connections. */
const HOUSEKEEPERS =
  /^node:(internal\/http(\/utils?)?|_http_agent|internal\/http\/agent|internal\/deps\/undici\/undici)$/;

/** Whether a timer has yet to fire, or a handle to close. */
export function isOpen(handle: Handle): boolean {
  if (handle._destroyed !== undefined) return !handle._destroyed;
  if (handle.hasRef()) return true;
  // Only a handle that is open can be referenced again.
  handle.ref();
  const open = handle.hasRef() === true;
  handle.unref();
  return open;
}

/** Whether Node is making the present handle for itself, with none but its own code in between. */
function isForNode(hook: (...args: never[]) => void): boolean {
  for (const frame of captureStack(hook, 16)) {
    const script = frame.getFileName() ?? "node:";
    if (HOUSEKEEPERS.test(script)) return true;
    if (!script.startsWith("node:")) break;
  }
  return false;
}

/** Tells of each new handle, with Node's name for its kind, but not of those that Node keeps for itself. */
export function onNewHandle(listener: (handle: Handle, type: string) => void): void {
  const init = (_id: number, type: string, _trigger: number, resource: object): void => {
    if (type === "PROMISE" || type === "SIGNALWRAP" || !("hasRef" in resource)) return;
    if (type === "Immediate" || !isForNode(init)) listener(resource as Handle, type);
  };
  const callbacks = { init, trackPromises: false };
  process.getBuiltinModule("node:async_hooks").createHook(callbacks).enable();
}
