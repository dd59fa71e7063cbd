/** `suspend` is set by tapcheck/mock. It runs an action without the patches that values are read through. */
export const patches: { suspend?: <Value>(action: () => Value) => Value } = {};

/** Runs `action` so that a stub of, say, `Date.prototype.getTime` does not make all dates look alike. */
export function withRealBuiltIns<Value>(action: () => Value): Value {
  return patches.suspend ? patches.suspend(action) : action();
}
