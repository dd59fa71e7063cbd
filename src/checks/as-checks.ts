// The way in to libraries/, which is loaded only by a file that uses it.

import { misuse } from "../runtime/failures.ts";
import { loadPart } from "../system/parts.ts";

/**
 * TypeScript refuses to call an `asserts` signature through a name that has no type annotation, so
 * this offers it each signature without `asserts` first. With an annotation, types narrow again.
 */
type Unasserted<Library> = (Library extends (...args: infer Args) => infer Returned
  ? // biome-ignore lint/suspicious/noConfusingVoidType: it is compared with a return type
    [Returned] extends [void]
    ? (...args: Args) => Returned
    : unknown
  : unknown) & { [Key in keyof Library]: Unasserted<Library[Key]> };

/**
 * Gives an assertion library whose calls count as checks. One that fails is reported as a check,
 * and then throws as it always does.
 *
 *     const assert = as_checks(strict);
 */
export function as_checks<Library extends object>(library: Library): Unasserted<Library> & Library;
export function as_checks(library: object): object {
  if (Object(library) === library) return loadPart("libraries").wrapLibrary(library);
  misuse(as_checks, "as_checks needs a function or an object");
  return library;
}
