import { isSet } from "../../protocol/settings.ts";

/**
 * Whether a debugger is attached or awaited, so that time means nothing. Ask only when a limit has
 * run out: Node's inspector module is slow to load.
 */
export function isDebugging(): boolean {
  try {
    return isSet("TAPCHECK_INSPECT") || !!process.getBuiltinModule("node:inspector").url();
  } catch {
    // This Node was built without an inspector.
    return false;
  }
}
