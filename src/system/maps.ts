// Maps that fill themselves.

/** A Map or a WeakMap. */
type Table<Key, Value> = Pick<Map<Key, Value>, "has" | "get"> & {
  set(key: Key, value: Value): unknown;
};

/** The value of a key, which `make` gives if the map has none yet. */
export function ensure<Key, Value>(
  map: Table<Key, Value>,
  key: Key,
  make: (key: Key) => NoInfer<Value>,
): Value {
  if (!map.has(key)) map.set(key, make(key));
  return map.get(key) as Value;
}

/** A function that asks `find` only once for each key. */
export function remembering<Key, Value>(find: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => ensure(known, key, find);
}
