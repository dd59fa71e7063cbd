// Patches of one property lie on top of each other, and may be taken away in any order.
import type { SetAside } from "../checks/values/unpatched.ts";
import { state } from "../runtime/state.ts";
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

type Stacks = Map<PropertyKey, Layer[]>;

function stacksOf(owner: object): Stacks {
  state.patches ??= new WeakMap();
  if (!state.patches.has(owner)) state.patches.set(owner, new Map());
  return state.patches.get(owner) as Stacks;
}

/** Says that `proxy` has the very properties of `target`, so that their patches stack together. */
export function shareLayers(proxy: object, target: object): void {
  const stacks = stacksOf(target);
  state.patches?.set(proxy, stacks);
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

/** The live patches of such properties, oldest first, which the checks can set aside. */
function readingLayers(): Layer[] {
  const known = state.patches?.get(state) as { layers: Layer[] } | undefined;
  if (known) return known.layers;
  const layers: Layer[] = [];
  const setAside: SetAside = (action) => {
    const patched = layers.map((layer) => ({
      ...layer,
      top: Object.getOwnPropertyDescriptor(layer.owner, layer.key),
    }));
    for (const { owner, key, below } of [...patched].reverse()) put(owner, key, below);
    try {
      return action();
    } finally {
      for (const { owner, key, top } of patched) put(owner, key, top);
    }
  };
  state.patches?.set(state, Object.assign(setAside, { layers }));
  return layers;
}

/** The descriptor that reading a property would use, be it the object's own or inherited. */
function findDescriptor(owner: object | null, key: PropertyKey): Descriptor {
  if (!owner) return undefined;
  return (
    Object.getOwnPropertyDescriptor(owner, key) ?? findDescriptor(Object.getPrototypeOf(owner), key)
  );
}

/** The descriptor that a patch covers now. */
export function covered({ owner, key, below }: Layer): Descriptor {
  return below ?? findDescriptor(Object.getPrototypeOf(owner), key);
}

/** What each lazy getter has settled on, for each object that it was asked about. */
const settled = new WeakMap<object, WeakMap<object, unknown>>();

/** What the property would give without a patch. `self` counts if it inherits from the owner. */
export function readBelow(layer: Layer, self?: unknown): unknown {
  const { owner, key } = layer;
  const { get, value } = covered(layer) ?? { value: layer.undescribed };
  if (!get) return value;
  const receiver = Object.prototype.isPrototypeOf.call(owner, self as object)
    ? (self as object)
    : owner;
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

/**
 * Covers a property with what `describe` gives; undefined deletes it. Returns the function, to be
 * called once, that takes the patch away.
 */
export function addLayer(
  owner: object,
  name: PropertyKey,
  describe: (layer: Layer) => Descriptor,
): () => void {
  const key = typeof name === "number" ? String(name) : name;
  const layer: Layer = { owner, key, below: Object.getOwnPropertyDescriptor(owner, key) };
  if (!covered(layer) && key in owner) layer.undescribed = Reflect.get(owner, key);
  const patch = describe(layer);
  const { below } = layer;
  // A module's exports claim to be writable, and are not.
  const inPlace =
    below?.writable && patch && "value" in patch && !util.types.isModuleNamespaceObject(owner);
  if (below ? !below.configurable && !inPlace : patch && !Object.isExtensible(owner)) {
    throw new TypeError(
      `cannot patch ${String(key)}: it is read-only, as a module's exports are; pass the dependency in, or use import_with`,
    );
  }
  const configurable = below?.configurable ?? true;
  put(
    owner,
    key,
    patch && { enumerable: covered(layer)?.enumerable ?? true, configurable, ...patch },
  );
  // Some proxies, such as localStorage, take the patch for data and go on giving the real method.
  if (patch && !Object.hasOwn(owner, key)) {
    put(owner, key, below);
    throw new TypeError(`cannot patch ${String(key)}: the object ignores it; patch its prototype`);
  }
  const stacks = stacksOf(owner);
  const stack = stacks.get(key) ?? [];
  stacks.set(key, stack);
  stack.push(layer);
  const reading = isUsedToRead(layer) ? readingLayers() : [];
  reading.push(layer);
  return () => {
    reading.splice(reading.indexOf(layer), 1);
    const index = stack.indexOf(layer);
    stack.splice(index, 1);
    const above = stack[index];
    if (above) Object.assign(above, { below: layer.below, undescribed: layer.undescribed });
    else put(owner, key, layer.below);
  };
}
