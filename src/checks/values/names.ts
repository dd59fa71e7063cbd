// The names under which messages and snapshots show a value's class and parts.

import type { Fields } from "../../system/internals/inspector.ts";
import type { Content } from "./content.ts";

/** The name of an object's class, or undefined if it has no prototype. */
export function classNameOf(value: object, form?: Content["form"]): string | undefined {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null) return undefined;
  // A polyfill's classes have any names, but the standard tags.
  const tag =
    form === "text" && Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.value;
  const name = tag || prototype.constructor?.name;
  return typeof name === "string" && name !== "" ? name : "(anonymous)";
}

/** Whether a key needs no quotes. */
export function isIdentifier(key: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(key);
}

/**
 * The fields that are not among the keys as well. A class and its base may each have a `#count`;
 * the later is `#count (2)`.
 */
export function distinctFields({ fields = [], keys }: Content): Fields {
  const counts = new Map<string, number>();
  return fields
    .filter(([name]) => name.startsWith("#") || !keys.includes(name))
    .map(([name, value]) => {
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      return [count > 1 ? `${name} (${count})` : name, value];
    });
}

const REASONS: Record<string, string> = {
  "no inspector": "its private fields cannot be read here, as that needs node:inspector",
  "no parser": "its class's code cannot be read, so its private fields cannot be found",
};
/** By a built-in's tag: how to get at what it holds. */
const ADVICE: [RegExp, string][] = [
  [/Async/, "await Array.fromAsync(it)"],
  [/Iterator|Generator|^FormData$/, "[...it]"],
  [/^Intl\./, "resolvedOptions()"],
  [/^(Blob|File|Request|Response)$/, "await text()"],
  [/^WeakRef$/, "deref()"],
];

type Why = { kind: string; reason: string; instead: string };

/** What to call an object that cannot be seen into, why that is, and what to use in its place. */
export function whySealed(value: object, { sealed }: Content, className: string): Why {
  const tag = Reflect.get(value, Symbol.toStringTag);
  const members = Object.getOwnPropertyDescriptors(Object.getPrototypeOf(value) ?? {});
  const getters = Object.keys(members).flatMap((name) => (members[name]?.get ? `.${name}` : []));
  const known =
    ADVICE.find(([pattern]) => pattern.test(String(tag)))?.[1] ?? getters.slice(0, 4).join(", ");
  return {
    kind: typeof tag === "string" ? tag : className,
    reason: REASONS[sealed ?? ""] ?? "its state is out of sight",
    instead: known ? `what it holds instead, such as ${known}` : "what its methods return instead",
  };
}
