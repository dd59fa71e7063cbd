// Puts spies and values in the place of an object's properties.
import { unlessThrown } from "../system/attempt.ts";
import { addLayer, covered, type Layer, layerOver, readBelow } from "./layers.ts";
import { mayPatch, undoWithTest } from "./patching.ts";
import { type AnyFunction, addMembers, createSpy, type Spy, spy } from "./spies.ts";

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

/** A spy, and the property that holds it. */
type Placed = [spy: AnyFunction, descriptor: PropertyDescriptor];

function watchMethod(layer: Layer): Placed {
  // It may be behind a getter that works only on instances.
  const method = unlessThrown(() => readBelow(layer)) ?? undefined;
  if (method !== undefined && typeof method !== "function") {
    throw new TypeError(`cannot spy on ${String(layer.key)}: it is not a function`);
  }
  const value = createSpy(method as AnyFunction, (self) => readBelow(layer, self) ?? undefined);
  return [value, { value, writable: true }];
}

function spyFor(layer: Layer, implementation: unknown): AnyFunction {
  if (typeof implementation === "function") return createSpy(implementation as AnyFunction);
  const name = String(layer.key);
  throw new TypeError(`the replacement for ${name} must be a function; stub_value takes a value`);
}

function replaceMethod(layer: Layer, implementation: AnyFunction): Placed {
  const value = spyFor(layer, implementation);
  const own = Object.getOwnPropertyDescriptor(implementation, "prototype");
  const inherited = covered(layer)?.value?.prototype;
  // A plain function replaces a constructor and no more; a class brings its own methods.
  if (own?.writable && inherited && Reflect.ownKeys(Object(own.value)).length === 1)
    value.prototype = Object.create(inherited);
  return [value, { value, writable: true }];
}

function replaceGetter(layer: Layer, implementation: unknown): Placed {
  const get = spyFor(layer, implementation);
  const below = covered(layer);
  function set(this: unknown, value: unknown): void {
    covered(layer)?.set?.call(this, value);
  }
  return [get, { get, set: below?.get && !below.set ? undefined : set }];
}

function replaceSetter(layer: Layer, implementation: unknown): Placed {
  const set = spyFor(layer, implementation);
  function get(this: unknown): unknown {
    return readBelow(layer, this);
  }
  return [set, { get, set: set as (value: unknown) => void }];
}

function patch<Made>(
  api: AnyFunction,
  owner: object,
  key: PropertyKey,
  place: (layer: Layer) => Placed,
): Made {
  if (!mayPatch(api)) return addMembers(spy(), { restore: (): void => {} }) as Made;
  if (!(key in owner))
    throw new TypeError(`cannot patch ${String(key)}: there is no such property`);
  if (owner === process.env) throw new TypeError("use stub_value for a variable of process.env");
  const layer = layerOver(owner, key);
  const [made, descriptor] = place(layer);
  const restore = undoWithTest(addLayer(layer, descriptor));
  if (Symbol.dispose) Object.defineProperty(made, Symbol.dispose, { value: restore });
  addMembers(made, { getOriginal: () => readBelow(layer), restore });
  // If it stands for a built-in, the code above may have called it.
  (made as Spy<unknown[], unknown>).reset();
  return made as Made;
}

/** Records the calls of a method, which goes on working. Undone when the test ends. */
export function spy_on<Owner extends object, Key extends MethodName<Owner>>(
  owner: Owner,
  method: Key,
): PatchOf<Owner[Key]> {
  return patch(spy_on, owner, method, watchMethod);
}

/** Replaces a method, by default with one that does nothing. Undone when the test ends. */
export function stub<Owner extends object, Key extends MethodName<Owner>>(
  owner: Owner,
  method: Key,
  implementation?: NonNullable<Owner[Key]> extends (...args: infer Args) => infer Returned
    ? (this: Owner, ...args: Args) => Returned
    : never,
): PatchOf<Owner[Key]> {
  return patch(stub, owner, method, (layer) =>
    replaceMethod(layer, implementation ?? ((): void => {})),
  );
}

/** Replaces what reading a property gives. Undone when the test ends. */
export function stub_getter<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  property: Key,
  get: () => Owner[Key],
): Patch<[], Owner[Key]> {
  return patch(stub_getter, owner, property, (layer) => replaceGetter(layer, get));
}

/** Replaces what assigning to a property does, by default with nothing. Undone when the test ends. */
export function stub_setter<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  property: Key,
  set: (value: Owner[Key]) => void = (): void => {},
): Patch<[value: Owner[Key]], void> {
  return patch(stub_setter, owner, property, (layer) => replaceSetter(layer, set));
}

/** Gives a property another value; in `process.env`, undefined unsets it. Undone when the test ends. */
export function stub_value<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  property: Key,
  value: NoInfer<Owner[Key]>,
): { restore(): void } {
  if (!mayPatch(stub_value)) return { restore: (): void => {} };
  const unset = owner === process.env && value === undefined;
  const descriptor = unset ? undefined : { value, writable: true };
  return { restore: undoWithTest(addLayer(layerOver(owner, property), descriptor)) };
}
