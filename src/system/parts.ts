// The parts of tapcheck that are loaded only when they are needed.
import { ownFile, requireOwn } from "./own-files.ts";
import { withRealFs } from "./real-fs.ts";

/** What each part exports, by the name of its file in src/entries/. Each of those adds itself. */
// biome-ignore lint/suspicious/noEmptyInterface: the entries extend it
export interface Parts {}

const loaded = new Map<keyof Parts, unknown>();

/** Loads a part. */
export function loadPart<Name extends keyof Parts>(name: Name): Parts[Name] {
  if (!loaded.get(name))
    loaded.set(
      name,
      withRealFs(() => requireOwn(ownFile(`${name}.cjs`))),
    );
  return loaded.get(name) as Parts[Name];
}

/** The same, or null where the user has bundled tapcheck into a program, which leaves parts out. */
export function tryPart<Name extends keyof Parts>(name: Name): Parts[Name] | null {
  try {
    return loaded.get(name) === null ? null : loadPart(name);
  } catch {
    loaded.set(name, null);
    return null;
  }
}
