import { fs } from "../system/node.ts";
import { state } from "./state.ts";

/** Runs `action` with the real `fs`, which Node's loader reads through and a test may have stubbed. */
export function withRealFs<Value>(action: () => Value): Value {
  const names = Object.keys(state.real.fs);
  const current = Object.fromEntries(names.map((name) => [name, Reflect.get(fs, name)]));
  Object.assign(fs, state.real.fs);
  try {
    return action();
  } finally {
    Object.assign(fs, current);
  }
}
