// Patches of one property lie on top of each other, and may be taken away in any order.
import { patches } from "../checks/values/unpatched.ts";
import { util } from "../system/node.ts";

type Descriptor = PropertyDescriptor | undefined;

/** One patch of one property. */
export interface Layer {
  owner: object;
  key: PropertyKey;
  /** What the owner would have without this patch and those above it. Undefined if nothing. */
  below: Descriptor;
  /** The value of a property that has no descriptor anywhere, as a proxy's may not. */
  undescribed?: unknown;
}

/** The patches that are in place, oldest first. */
const live: Layer[] = [];
const targets = new WeakMap<object, object>();

/** Says that `proxy` has the very properties of `target`, so that their patches stack together. */
export function shareLayers(proxy: object, target: object): void {
  targets.set(proxy, target);
}

function put(owner: object, key: PropertyKey, descriptor: Descriptor): void {
  if (descriptor) Object.defineProperty(owner, key, descriptor);
  else if (!Reflect.deleteProperty(owner, key)) throw new TypeError(`cannot delete ${String(key)}`);
}

/** Whether comparing or printing a value would go through this property. */
function isUsedToRead({ owner, key }: Layer): boolean {
  if (owner === Date.prototype) return /^(getTime|toISOString|valueOf)$/.test(String(key));
  const classes = [Map, Set, RegExp, URL, URLSearchParams, Buffer];
  return owner === JSON || owner === Buffer || classes.some((one) => one?.prototype === owner);
}

function suspendPatches<Value>(action: () => Value): Value {
  const patched = live.filter(isUsedToRead).map((layer) => ({
    ...layer,
    top: Object.getOwnPropertyDescriptor(layer.owner, layer.key),
  }));
  for (const { owner, key, below } of patched.toReversed()) put(owner, key, below);
  try {
    return action();
  } finally {
    for (const { owner, key, top } of patched) put(owner, key, top);
  }
}

function inherited(owner: object, key: PropertyKey): Descriptor {
  const base = Object.getPrototypeOf(owner);
  return base ? (Object.getOwnPropertyDescriptor(base, key) ?? inherited(base, key)) : undefined;
}

/** The descriptor that a patch covers now. */
export function covered({ owner, key, below }: Layer): Descriptor {
  return below ?? inherited(owner, key);
}

/** What each lazy getter has settled on, for each object that it was asked about. */
const settled = new WeakMap<object, WeakMap<object, unknown>>();

/** What the property would give without a patch. `self` counts if it inherits from the owner. */
export function readBelow(layer: Layer, self?: unknown): unknown {
  const { owner, key } = layer;
  const { get, value } = covered(layer) ?? { value: layer.undescribed };
  if (!get) return value;
  const inherits = Object.prototype.isPrototypeOf.call(owner, self as object);
  const receiver = inherits ? (self as object) : owner;
  if (settled.get(get)?.has(receiver)) return settled.get(get)?.get(receiver);
  const before = Object.getOwnPropertyDescriptor(receiver, key);
  const result = get.call(receiver);
  const after = Object.getOwnPropertyDescriptor(receiver, key);
  if (after?.get !== before?.get || !Object.is(after?.value, before?.value)) {
    // A lazy getter replaces the property with its result, which would wipe out the patch.
    settled.set(get, (settled.get(get) ?? new WeakMap()).set(receiver, result));
    if (after?.configurable) put(receiver, key, before);
  }
  return result;
}

/** A patch of a property as it is now, which is not yet in place. */
export function layerOver(object: object, name: PropertyKey): Layer {
  const owner = targets.get(object) ?? object;
  const key = typeof name === "number" ? String(name) : name;
  const layer: Layer = { owner, key, below: Object.getOwnPropertyDescriptor(owner, key) };
  if (!covered(layer) && key in owner) layer.undescribed = Reflect.get(owner, key);
  return layer;
}

/** Puts a patch in place; undefined deletes. Returns what takes it away, to be called once. */
export function addLayer(layer: Layer, patch: Descriptor): () => void {
  const { owner, key, below } = layer;
  // A module's exports claim to be writable, and are not.
  const inPlace =
    below?.writable && patch && "value" in patch && !util.types.isModuleNamespaceObject(owner);
  if (below ? !below.configurable && !inPlace : patch && !Object.isExtensible(owner)) {
    throw new TypeError(
      `cannot patch ${String(key)}: it is read-only, as a module's exports are; pass the dependency in, or use import_with`,
    );
  }
  const enumerable = covered(layer)?.enumerable ?? true;
  put(owner, key, patch && { enumerable, configurable: below?.configurable ?? true, ...patch });
  // Some proxies, such as localStorage, take the patch for data and go on giving the real method.
  if (patch && !Object.hasOwn(owner, key)) {
    put(owner, key, below);
    throw new TypeError(`cannot patch ${String(key)}: the object ignores it; patch its prototype`);
  }
  live.push(layer);
  if (isUsedToRead(layer)) patches.suspend = suspendPatches;
  return () => {
    const index = live.lastIndexOf(layer);
    live.splice(index, 1);
    const above = live.slice(index).find((other) => other.owner === owner && other.key === key);
    if (above) Object.assign(above, { below: layer.below, undescribed: layer.undescribed });
    else put(owner, key, layer.below);
  };
}
