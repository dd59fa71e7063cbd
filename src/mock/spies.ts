import * as tinyspy from "tinyspy";
import { mayPatch, undoWithTest } from "./patching.ts";

type AnyFunction = (...args: never[]) => unknown;

/** A function that records its calls. */
export interface Spy<Args extends unknown[], Returned> {
  (...args: Args): Returned;
  readonly called: boolean;
  readonly callCount: number;
  /** The arguments of each call. */
  readonly calls: Args[];
  /** How each call ended. */
  readonly results: (["ok", Returned] | ["error", unknown])[];
  /** Makes one coming call return this instead. */
  nextResult(result: Returned): void;
  /** Makes one coming call throw this instead. */
  nextError(error: unknown): void;
  /** Forgets the calls so far. */
  reset(): void;
}

/** A spy that stands in an object's property until its test ends. */
export interface Patch<Args extends unknown[], Returned> extends Spy<Args, Returned> {
  /** Puts the original back before the test ends. */
  restore(): void;
}

type MethodName<Owner> = {
  [Key in keyof Owner]-?: NonNullable<Owner[Key]> extends AnyFunction ? Key : never;
}[keyof Owner];

type PatchOf<Method> =
  NonNullable<Method> extends (...args: infer Args) => infer Returned
    ? Patch<Args, Returned>
    : never;

/** A function that records its calls, and runs `implementation` if there is one. */
export function spy<Args extends unknown[] = unknown[], Returned = undefined>(
  implementation?: (...args: Args) => Returned,
): Spy<Args, Returned> {
  const made = tinyspy.spy(implementation);
  // tinyspy lists every spy for its restoreAll, which would keep them all alive.
  tinyspy.spies.delete(made as never);
  return made;
}

function setProperty(
  owner: object,
  key: PropertyKey,
  descriptor: PropertyDescriptor | undefined,
): void {
  if (descriptor) Object.defineProperty(owner, key, descriptor);
  else Reflect.deleteProperty(owner, key);
}

function patch<Made>(
  api: AnyFunction,
  owner: object,
  key: PropertyKey,
  accessor: "getter" | "setter" | undefined,
  implementation?: unknown,
): Made {
  if (!mayPatch(api)) return Object.assign(spy(), { restore: (): void => {} }) as Made;
  const original = Object.getOwnPropertyDescriptor(owner, key);
  if (!(key in owner))
    throw new TypeError(`cannot patch ${String(key)}: there is no such property`);
  if (original?.configurable === false || (!original && !Object.isExtensible(owner))) {
    throw new TypeError(
      `cannot patch ${String(key)}: it is read-only, as a module's exports are; pass the dependency in instead`,
    );
  }
  if (implementation !== undefined && typeof implementation !== "function") {
    throw new TypeError(
      `the replacement for ${String(key)} must be a function; stub_value takes a value`,
    );
  }
  if (owner === process.env) throw new TypeError("use stub_value for a variable of process.env");
  if (accessor && original && "value" in original) {
    // As a pair of accessors, a plain property keeps the half that is not replaced.
    let { value } = original;
    Object.defineProperty(owner, key, {
      get: () => value,
      set: (next) => {
        value = next;
      },
    });
  }
  const spyOn = tinyspy.spyOn as (...args: unknown[]) => object;
  const made = spyOn(owner, accessor ? { [accessor]: key } : key, implementation);
  tinyspy.spies.delete(made as never);
  const restore = undoWithTest(() => setProperty(owner, key, original));
  return Object.defineProperty(made, "restore", { value: restore }) as Made;
}

/** Records the calls of a method, which goes on working. Undone when the test ends. */
export function spy_on<Owner extends object, Key extends MethodName<Owner>>(
  owner: Owner,
  method: Key,
): PatchOf<Owner[Key]> {
  return patch(spy_on, owner, method, undefined);
}

/** Replaces a method, by default with one that does nothing. Undone when the test ends. */
export function stub<Owner extends object, Key extends MethodName<Owner>>(
  owner: Owner,
  method: Key,
  implementation?: NonNullable<Owner[Key]> extends (...args: infer Args) => infer Returned
    ? (this: Owner, ...args: Args) => Returned
    : never,
): PatchOf<Owner[Key]> {
  return patch(stub, owner, method, undefined, implementation ?? ((): void => {}));
}

/** Replaces what reading a property gives. Undone when the test ends. */
export function stub_getter<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  property: Key,
  get: () => Owner[Key],
): Patch<[], Owner[Key]> {
  return patch(stub_getter, owner, property, "getter", get);
}

/** Replaces what assigning to a property does, by default with nothing. Undone when the test ends. */
export function stub_setter<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  property: Key,
  set: (value: Owner[Key]) => void = (): void => {},
): Patch<[value: Owner[Key]], void> {
  return patch(stub_setter, owner, property, "setter", set);
}

/** Gives a property another value; in `process.env`, undefined unsets it. Undone when the test ends. */
export function stub_value<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  property: Key,
  value: NoInfer<Owner[Key]>,
): { restore(): void } {
  if (!mayPatch(stub_value)) return { restore: (): void => {} };
  const original = Object.getOwnPropertyDescriptor(owner, property);
  const descriptor = {
    value,
    writable: true,
    configurable: true,
    enumerable: original?.enumerable ?? true,
  };
  setProperty(
    owner,
    property,
    owner === process.env && value === undefined ? undefined : descriptor,
  );
  return { restore: undoWithTest(() => setProperty(owner, property, original)) };
}
