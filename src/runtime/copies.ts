// A process may load several copies of tapcheck: two that are installed, or one inside a user's
// bundle. They must share one counter and one plan, so each hands over to the first.
import { path } from "../system/node.ts";

/** Raise this when one version's bundles cannot work with another's. */
const LAYOUT = 3;

interface Copies {
  layout: number;
  /** The exports of the first copy of each bundle. */
  bundles: Map<string, object>;
  directories: Set<string>;
}

const KEY = Symbol.for("tapcheck.state");
const copies: Copies = Reflect.get(process, KEY) ?? {
  layout: LAYOUT,
  bundles: new Map(),
  directories: new Set(),
};
const CLASH = "two incompatible versions of tapcheck are loaded; install only one";
if (copies.layout !== LAYOUT) throw new Error(CLASH);
Object.defineProperty(process, KEY, { value: copies });

/** Where each loaded copy lies, to leave its frames out of messages. */
export const ownDirectories = copies.directories.add(path.dirname(import.meta.filename));

/** What a bundle is to export. The build ends each public bundle, and the runtime's, with this. */
export function firstCopy(name: string, evaluate: () => object): object {
  if (!copies.bundles.has(name)) copies.bundles.set(name, evaluate());
  return copies.bundles.get(name) as object;
}
