// What the loader offers to the code that it has loaded.

import { type LoaderServices, offerLoaderServices } from "../protocol/loader.ts";
import { Module, path, url } from "../system/node.ts";
import { importModule } from "../system/own-files.ts";
import type { Context } from "./context.ts";
import { asIfFrom } from "./hooks/import.ts";
import { commonjs } from "./hooks/require.ts";
import { createGraph, graphOf, hasGraphs, marked } from "./replaced-graphs.ts";

/** What the code that the loader itself writes calls. */
interface OwnServices {
  require(key: string): unknown;
  replacement(address: string, index: number): unknown;
}

function attempt(find: () => string): string[] {
  try {
    return [find()];
  } catch {
    return [];
  }
}

/** A package may have one file for `import` and another for `require`; a replacement stands for both. */
async function targetsOf(specifier: string, caller: string): Promise<string[]> {
  if (Module.isBuiltin(specifier)) return [specifier.replace(/^(node:)?/, "node:")];
  const resolver = `data:text/javascript,export default (name) => import.meta.resolve(name)`;
  const resolve = (await importModule(resolver)).default as (name: string) => string;
  return [
    ...(/^\.\.?([\\/]|$)/.test(specifier) ? [] : [specifier]),
    ...attempt(() => Module.createRequire(caller).resolve(specifier)),
    ...attempt(() =>
      url.fileURLToPath(resolve(asIfFrom(specifier, url.pathToFileURL(caller).href))),
    ),
  ];
}

/** Puts the services where loaded code finds them. */
export function offerServices(context: Context): void {
  const services: LoaderServices & OwnServices = {
    sourceOf: (file) => context.files.lastLoaded(file)?.source,
    hasCopies: hasGraphs,
    async importWith(specifier, replacements, caller) {
      if (!context.active)
        throw new Error("import_with cannot work beside hooks from module.register");
      const targets = new Map<string, string[]>();
      for (const name of Object.keys(replacements))
        targets.set(name, await targetsOf(name, caller));
      const graph = createGraph(replacements, (name) => targets.get(name) ?? []);
      const [file] = (await targetsOf(specifier, caller)).filter(path.isAbsolute).slice(-1);
      const parent = url.pathToFileURL(caller).href + marked("", graph);
      const namespace = await importModule(asIfFrom(specifier, parent));
      const isCompiled =
        file !== undefined &&
        context.files.formatOf(file) === "commonjs" &&
        Reflect.get(Object(namespace.default), "__esModule");
      return {
        namespace: isCompiled ? namespace.default : namespace,
        unused: () =>
          graph.replacements
            .filter(({ used }) => !used)
            .map((replacement) => replacement.specifier),
      };
    },
    require: (key) => commonjs._load(key, undefined, false),
    replacement: (address, index) => graphOf(address)?.replacements[index]?.value,
  };
  offerLoaderServices(services);
}
