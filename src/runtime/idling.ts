// Notices that a program has stopped running tests, and loads the code that deals with it.
import { tryPart } from "../system/parts.ts";
import { later } from "./real.ts";
import { state } from "./state.ts";

/** How often the program is looked at, in milliseconds. */
const POLL = 1000;

interface Idle {
  describeHandles(): string[];
  onIdle(milliseconds: number): void;
}

/** The code of idle.ts. */
export const loadIdle = (): Idle | null => tryPart("idle");

/** Keeps watch for as long as the program lives, without keeping it alive. */
export function watchIdling(seen?: number, idle = 0): void {
  const { declared, first, closed, groups } = state.file;
  const busy = first || closed || groups.size > 0 || declared === 0;
  const time = busy || declared !== seen ? 0 : idle + POLL;
  if (time >= 2 * POLL) loadIdle()?.onIdle(time);
  later(() => watchIdling(busy ? undefined : declared, time), POLL);
}
