/** A mistake in how the command was called: one message, and status 2. */
export class UsageError extends Error {}

/** A system error's cause, in a few words. */
export function causeOf(error: unknown): string {
  const { message = String(error) } = error as Partial<Error>;
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** A system error's code, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return Object(error).code;
}

/** Why a program could not be started, in a few words. */
export function whyNotStarted(error: unknown): string {
  return codeOf(error) === "ENOENT" ? "no such program" : causeOf(error);
}
