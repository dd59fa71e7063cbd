// Runs code that may throw.

/** How a function or promise ended. */
export type Ending<Value = unknown> =
  { threw: true; error: unknown } | { threw: false; value: Value };

/** Calls a function and says how it ended. */
export function attempt<Value>(code: () => Value): Ending<Value> {
  try {
    return { threw: false, value: code() };
  } catch (error) {
    return { threw: true, error };
  }
}

/** What a function gives, or undefined if it throws. For where the reason does not matter. */
export function unlessThrown<Value>(code: () => Value): Value | undefined {
  const ending = attempt(code);
  return ending.threw ? undefined : ending.value;
}

/** Says how a promise ended. */
export function settled(promise: PromiseLike<unknown>): Promise<Ending> {
  return Promise.resolve(promise).then(
    (value) => ({ threw: false, value }),
    (error: unknown) => ({ threw: true, error }),
  );
}
