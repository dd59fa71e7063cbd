// Runs code that may throw.

/** How a function or promise ended. */
export type Ending = { threw: true; error: unknown } | { threw: false; value: unknown };

/** Calls a function and says how it ended. */
export function attempt(code: () => unknown): Ending {
  try {
    return { threw: false, value: code() };
  } catch (error) {
    return { threw: true, error };
  }
}

/** Says how a promise ended. */
export function settled(promise: PromiseLike<unknown>): Promise<Ending> {
  return Promise.resolve(promise).then(
    (value) => ({ threw: false, value }),
    (error: unknown) => ({ threw: true, error }),
  );
}
