// The parts of tapcheck that are loaded only when they are needed.

import { unlessThrown } from "./attempt.ts";
import { ensure } from "./maps.ts";
import { loadAsOwn, ownFile, requireOwn } from "./own-files.ts";

/** What each part exports, by the name of its file in src/entries/. */
// biome-ignore lint/suspicious/noEmptyInterface: entries/parts.d.ts fills it
export interface Parts {}

const loaded = new Map<keyof Parts, unknown>();
const loaders = new Map<keyof Parts, () => unknown>();

/** Has a part loaded by a plain `require`, which a user's bundler follows. */
export function providePart<Name extends keyof Parts>(name: Name, load: () => Parts[Name]): void {
  loaders.set(name, load);
}

/** Loads a part. */
export function loadPart<Name extends keyof Parts>(name: Name): Parts[Name] {
  const load = loaders.get(name) ?? (() => requireOwn(ownFile(`${name}.cjs`)));
  return ensure(loaded, name, () => loadAsOwn(load)) as Parts[Name];
}

/** The same, or undefined if it cannot be loaded, as in a user's bundle that does not provide it. */
export function tryPart<Name extends keyof Parts>(name: Name): Parts[Name] | undefined {
  return unlessThrown(() => loadPart(name));
}
