// What is found out by looking at files, such as a file's tsconfig or its format, together with the
// stamps of all that was looked at. A finding that uses another one rests on that one's stamps too.
import { ensure } from "../system/maps.ts";
import { fs } from "../system/node.ts";
import { openCache } from "./cache.ts";
import { createChecker, eachStamp, type Stamps, stampOf } from "./stamps.ts";

/** A value, which is right for as long as its stamps hold. */
export interface Finding<Value> {
  value: Value;
  stamps: Stamps;
}

const { existsSync } = fs;
/** What the finding that is being made rests on so far. */
let current: Set<Stamps> | undefined;

/** Makes a finding. */
export function findOut<Value>(work: () => Value): Finding<Value> {
  const outer = current;
  current = new Set();
  try {
    const value = work();
    const distinct = new Set([...current].flatMap(eachStamp));
    return { value, stamps: [...distinct].join("") };
  } finally {
    current = outer;
  }
}

/** Has the finding that is being made, if any, rest on these stamps. */
export function restOn(stamps: Stamps): void {
  current?.add(stamps);
}

/** Whether there is anything at a path. Call it before reading what a finding is to rest on. */
export function look(file: string): boolean {
  current?.add(stampOf(file));
  return existsSync(file);
}

/** A function that makes a finding only once for each key. Given a `kind`, it keeps them in the cache. */
export function rememberFindings<Value>(
  work: (key: string) => Value,
  kind?: string | false,
): (key: string) => Value {
  const known = new Map<string, Finding<Value>>();
  const hold = createChecker();
  const make = (key: string): Finding<Value> => {
    if (!kind) return findOut(() => work(key));
    const stored = openCache().get(`${kind}\0${key}`)?.[0]?.toString();
    const earlier: Finding<Value> | undefined = stored && JSON.parse(stored);
    if (earlier && hold(earlier.stamps)) return earlier;
    const finding = findOut(() => work(key));
    const text = JSON.stringify(finding);
    if (text !== stored) openCache().put([[`${kind}\0${key}`, [text]]]);
    return finding;
  };
  return (key) => {
    const { value, stamps } = ensure(known, key, make);
    restOn(stamps);
    return value;
  };
}
