// The names under which messages and snapshots show a value's class and parts.

import type { Fields } from "../../system/internals/inspector.ts";
import type { Content } from "./content.ts";

/** The name of an object's class, or undefined if it has no prototype. */
export function classNameOf(
  value: object,
  { form }: Pick<Content, "form"> = {},
): string | undefined {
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

/** Why an object cannot be seen into, and what to use in its place. */
export function whySealed(value: object, { sealed }: Content): { reason: string; instead: string } {
  const tag = String(Reflect.get(value, Symbol.toStringTag));
  const advice: [RegExp, string][] = [
    [/Async/, "await Array.fromAsync(it)"],
    [/Iterator|Generator/, "[...it]"],
    [/^Intl\./, "resolvedOptions()"],
    [/^(Blob|File|Request|Response)$/, "await text()"],
    [/^FormData$/, "[...it]"],
    [/^WeakRef$/, "deref()"],
  ];
  const getters = Object.entries(
    Object.getOwnPropertyDescriptors(Object.getPrototypeOf(value) ?? {}),
  )
    .filter(([, { get }]) => get)
    .map(([name]) => `.${name}`);
  const known =
    advice.find(([pattern]) => pattern.test(tag))?.[1] ?? getters.slice(0, 4).join(", ");
  return {
    reason: REASONS[sealed ?? ""] ?? "its state is out of sight",
    instead: known ? `what it holds instead, such as ${known}` : "what its methods return instead",
  };
}
