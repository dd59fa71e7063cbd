// Functions that record their calls.
import { util } from "../system/node.ts";

/** Whatever can be called. */
export type AnyFunction = (...args: never[]) => unknown;

type CallResult = ["ok" | "error", unknown];

// A spy may stand for any built-in, and would call itself if it used one that can be patched.
const { apply, construct } = Reflect;
const UNLISTED = { enumerable: false, configurable: true };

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

/** Gives an object members that are not listed among its keys. */
export function addMembers<Target extends object>(target: Target, members: object): Target {
  for (const [key, value] of Object.entries(members))
    Object.defineProperty(target, key, { ...UNLISTED, value, writable: true });
  return target;
}

/** Copies what hangs on a function, such as a class's static members, unless `copy` has its own. */
function copyStatics(copy: AnyFunction, model: unknown): void {
  if (typeof model !== "function" || model === Function.prototype) return;
  for (const key of Reflect.ownKeys(model)) {
    const descriptor = Object.getOwnPropertyDescriptor(model, key);
    if (descriptor && !Object.hasOwn(copy, key) && key !== "arguments" && key !== "caller")
      Object.defineProperty(copy, key, { ...descriptor, configurable: true });
  }
  copyStatics(copy, Object.getPrototypeOf(model));
}

/**
 * A spy that looks like `model`, and hands each call to what `choose` gives for its `this`.
 * It never touches what a call returns: to listen to a promise would hide its unhandled rejection.
 */
export function createSpy(
  model: AnyFunction | undefined,
  choose: (self: unknown) => unknown = () => model,
): Spy<unknown[], unknown> {
  let planned: CallResult[] = [];
  let plansUsed = 0;
  let calls: unknown[][] = [];
  let results: CallResult[] = [];

  const record = (args: unknown[], call: () => unknown): unknown => {
    // The place is taken first, since the call may call the spy again, or reset it.
    const index = calls.length;
    calls[index] = args;
    const list = results;
    try {
      const next = plansUsed < planned.length ? planned[plansUsed++] : undefined;
      if (next?.[0] === "error") throw next[1];
      const value = next ? next[1] : call();
      list[index] = ["ok", value];
      return value;
    } catch (error) {
      list[index] = ["error", error];
      throw error;
    }
  };

  function made(this: unknown, ...args: unknown[]): unknown {
    const derived: unknown = new.target;
    return record(args, () => {
      const target = choose(derived ? undefined : this) as AnyFunction | undefined;
      if (target === undefined) return undefined;
      if (!derived) return apply(target, this, args);
      const plain = derived === made && made.prototype === target.prototype;
      return construct(target, args, plain ? target : (derived as AnyFunction));
    });
  }

  const getters = {
    called: () => calls.length > 0,
    callCount: () => calls.length,
    calls: () => calls,
    results: () => results,
    returns: () => results.map(([, value]) => value),
  };
  for (const [key, get] of Object.entries(getters))
    Object.defineProperty(made, key, { ...UNLISTED, get });
  addMembers(made, {
    nextResult: (result: unknown) => void planned.push(["ok", result]),
    nextError: (error: unknown) => void planned.push(["error", error]),
    reset: () => {
      [planned, plansUsed, calls, results] = [[], 0, [], []];
    },
    name: model?.name || "spy",
    length: model?.length ?? 0,
  });
  if (model?.prototype) made.prototype = model.prototype;
  if (model && util.promisify.custom in model) {
    // Node's own promise forms go round the function that they belong to.
    Object.defineProperty(made, util.promisify.custom, {
      configurable: true,
      value(this: unknown, ...args: unknown[]): unknown {
        return record(args, () => apply(util.promisify(choose(this) as AnyFunction), this, args));
      },
    });
  }
  copyStatics(made, model);
  return made as unknown as Spy<unknown[], unknown>;
}

/** A function that records its calls, and runs `implementation` if there is one. */
export function spy<Args extends unknown[] = unknown[], Returned = undefined>(
  implementation?: (...args: Args) => Returned,
): Spy<Args, Returned> {
  if (implementation !== undefined && typeof implementation !== "function") {
    throw new TypeError("cannot spy on a non-function value");
  }
  return createSpy(implementation) as unknown as Spy<Args, Returned>;
}
