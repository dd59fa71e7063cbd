// The text of a function, whatever its own `toString` says.

/** A function's text. */
export const textOfCode = Function.prototype.call.bind(Function.prototype.toString) as (
  code: unknown,
) => string;

/** Whether a function is native or bound. The language gives these a text that no source can have. */
export function isNative(code: object): boolean {
  return /^function [^(]*\(\) \{\s*\[native code\]\s*\}$/.test(textOfCode(code));
}
