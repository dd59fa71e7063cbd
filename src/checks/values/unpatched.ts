import { state } from "../../runtime/state.ts";

/** Runs an action while the patches of the built-ins that values are read through are set aside. */
export type SetAside = <Value>(action: () => Value) => Value;

/**
 * Runs `action` so that a stub of, say, `Date.prototype.getTime` does not make all dates look alike.
 * tapcheck/mock leaves the means among its patches, under the state record itself.
 */
export const withRealBuiltIns: SetAside = (action) => {
  const setAside = state.patches?.get(state) as SetAside | undefined;
  return setAside ? setAside(action) : action();
};
