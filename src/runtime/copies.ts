// A process may load several copies of tapcheck: two that are installed, or one inside a user's
// bundle. They must share one counter and one plan, so each hands over to the first.

import { ensure } from "../system/maps.ts";
import { path } from "../system/node.ts";

/** Raise this when one version's bundles cannot work with another's. */
const LAYOUT = 4;

const KEY = Symbol.for("tapcheck.state");
const ours = {
  layout: LAYOUT,
  /** The exports of the first copy of each bundle. */
  bundles: new Map<string, object>(),
  directories: new Set<string>(),
};
const copies: typeof ours = Reflect.get(process, KEY) ?? ours;
const CLASH = "two incompatible versions of tapcheck are loaded; install only one";
if (copies.layout !== LAYOUT) throw new Error(CLASH);
Object.defineProperty(process, KEY, { value: copies });

/** Whether this copy has been built into a user's program, whose file and directory it shares. */
export const IN_BUNDLE: boolean = path.basename(import.meta.filename) !== "runtime.cjs";

/** Where each loaded copy lies, to leave its frames out of messages. */
export const ownDirectories = copies.directories;
if (!IN_BUNDLE) ownDirectories.add(path.dirname(import.meta.filename));

/** What a bundle is to export. The build ends each public bundle, and the runtime's, with this. */
export function firstCopy(name: string, evaluate: () => object): object {
  return ensure(copies.bundles, name, evaluate);
}
