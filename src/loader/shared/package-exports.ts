// Installed CommonJS packages load once a process, so a fake that a file leaves in one would reach the next.
import { Module, path } from "../../system/node.ts";
import { isLoadingOwn } from "../../system/own-files.ts";
import { type Context, isOtherPackage } from "../context.ts";
import { type CommonjsModule, commonjs } from "../hooks/require.ts";
import type { WatchedObjects } from "./watched-objects.ts";

function nameOf(file: string): string {
  const inside = file.split(`${path.sep}node_modules${path.sep}`).at(-1) ?? "";
  return inside.replaceAll(path.sep, "/");
}

/** Where `exports` is a getter, which may make a new object each time, this is the getter. */
function exportsOf(module: CommonjsModule): unknown {
  const { get, value } = Object.getOwnPropertyDescriptor(module, "exports") ?? {};
  return get ?? value;
}

/** Node puts an empty module in the cache when it has only read the names of its exports. */
function isPlaceholder({ loaded, exports }: CommonjsModule): boolean {
  return loaded === false && exports?.constructor === Object && Object.keys(exports).length === 0;
}

/**
 * Has `objects` watch the exports of each package that the project loads. Gives a function that names
 * the packages' files whose entry in `require.cache` has been replaced since its last call.
 */
export function watchPackages(context: Context, objects: WatchedObjects): () => string[] {
  const known = new WeakMap<CommonjsModule, unknown>();
  const prototype = Module.prototype as unknown as { load(file: string): void };
  const { load } = prototype;
  let packagesLoading = 0;
  prototype.load = function (this: CommonjsModule, file) {
    const isPackage = isOtherPackage(file);
    packagesLoading += Number(isPackage);
    try {
      load.call(this, file);
    } finally {
      packagesLoading -= Number(isPackage);
    }
    known.set(this, exportsOf(this));
    if (isPackage && packagesLoading === 0 && !context.reloadsPackages && !isLoadingOwn())
      objects.watch(`${nameOf(file)}'s exports`, this.exports, 0);
  };
  const takeReplaced = (): string[] => {
    const replaced: string[] = [];
    for (const [file, module] of Object.entries(commonjs._cache)) {
      if (!module || known.get(module) === exportsOf(module) || isPlaceholder(module)) continue;
      // `import` of JSON fills the cache by itself.
      if (isOtherPackage(file) && (known.has(module) || !file.endsWith(".json")))
        replaced.push(nameOf(file));
      known.set(module, exportsOf(module));
    }
    return replaced;
  };
  takeReplaced();
  return takeReplaced;
}
