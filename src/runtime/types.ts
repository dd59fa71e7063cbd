/** What a function that runs `Returned`'s producer gives back: a promise only if that is one. */
export type Outcome<Returned> = [Returned] extends [never]
  ? boolean
  : Returned extends PromiseLike<unknown>
    ? Promise<boolean>
    : boolean;

/** What `test_group` gives back. A group whose body is not async may still have to wait for a test. */
export type GroupOutcome<Returned> = [Returned] extends [never]
  ? boolean
  : Returned extends PromiseLike<unknown>
    ? Promise<boolean>
    : boolean | Promise<boolean>;

/** Any value but a promise or a function, which are always truthy and so prove nothing. */
export type Condition<Value> = Value extends PromiseLike<unknown> | ((...args: never[]) => unknown)
  ? never
  : Value;

/** The operator of `check_int`, `check_uint` and `check_char`. */
export type Operator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "===" | "!==";

/** An error class, a pattern or part of the message, or a predicate over the thrown value. */
export type ExpectedError =
  (abstract new (...args: never[]) => unknown) | RegExp | string | Predicate["test"];

/** As a method, so that a predicate may declare a narrower kind of error. */
interface Predicate {
  test(error: Error & { code?: unknown }): boolean;
}
