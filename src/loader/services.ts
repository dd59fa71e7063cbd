// What the loader offers to the code that it has loaded.

import { type LoaderServices, offerLoaderServices } from "../protocol/loader.ts";
import { unlessThrown } from "../system/attempt.ts";
import { commonjs } from "../system/internals/commonjs.ts";
import { fullName, Module, path, url } from "../system/node.ts";
import { importModule, isInstalled } from "../system/own-files.ts";
import { withMembers } from "../system/with-members.ts";
import { asIfFrom } from "./hooks/import.ts";
import { ImportGraph, type Link } from "./import-graph.ts";
import type { Loader } from "./install.ts";
import { adviceFor } from "./load-errors.ts";
import { createGraph, type Graph, graphs, marked, replacementAt } from "./replaced-graphs.ts";

async function targetsOf(specifier: string, caller: string): Promise<string[]> {
  if (Module.isBuiltin(specifier)) return [fullName(specifier)];
  const resolver = `data:text/javascript,export default (name) => import.meta.resolve(name)`;
  const resolve = (await importModule(resolver)).default as (name: string) => string;
  const asImport = asIfFrom(specifier, url.pathToFileURL(caller).href);
  return [
    /^\.\.?([\\/]|$)/.test(specifier) ? undefined : specifier,
    unlessThrown(() => Module.createRequire(caller).resolve(specifier)),
    unlessThrown(() => url.fileURLToPath(resolve(asImport))),
  ].filter((target) => target !== undefined);
}

/** What an import of a CommonJS module gives. In CommonJS, that is all its members, and not only those that Node can see. */
function fromCommonjs(namespace: Record<string, unknown>, intoCommonjs: boolean): unknown {
  const exports = Object(namespace.default);
  if (exports.__esModule) return exports;
  return intoCommonjs && exports === namespace.default
    ? withMembers(exports, { default: exports })
    : namespace;
}

/** The replacements that nothing has imported, and that no module beneath `root` would import when called. */
function unusedIn({ replacements }: Graph, root: string | undefined, loader: Loader): string[] {
  const unused = replacements.filter(({ used }) => !used);
  const walk = new ImportGraph({}, loader.files);
  const replaced = replacements.flatMap(({ targets }) => targets);
  // What is only mentioned, such as a worker's script, gets the real modules.
  const isImport = ({ kind }: Link): boolean => kind !== "mention";
  const isCopied = (link: Link): boolean => isImport(link) && !replaced.includes(link.file ?? "");
  const roots = unused.length > 0 && root && !isInstalled(root) ? [root] : [];
  const links = [...walk.levels(roots, isCopied)].flat().flatMap((file) => walk.step(file).links);
  const wanted = links.filter(isImport).map(({ file, specifier }) => file ?? fullName(specifier));
  return unused
    .filter(({ targets }) => !targets.some((target) => wanted.includes(target)))
    .map(({ specifier }) => specifier);
}

/** Puts the services where loaded code finds them. */
export function offerServices(loader: Loader): void {
  const services: LoaderServices = {
    sourceOf: (file) => loader.modules.get(file)?.original().source,
    adviceFor,
    onAsyncTests(listener) {
      if ([...loader.modules.values()].some(({ facts }) => facts.asyncTests)) listener();
      else loader.onAsyncTests.push(listener);
    },
    hasCopies: () => graphs.size > 0,
    targetsOf,
    async importWith(specifier, replacements, caller) {
      if (!loader.active)
        throw new Error("import_with cannot work beside hooks from module.register");
      const graph = createGraph(replacements);
      const file = (await targetsOf(specifier, caller)).findLast(path.isAbsolute);
      const parent = url.pathToFileURL(caller).href + marked("", graph);
      const namespace = await importModule(asIfFrom(specifier, parent));
      const isCommonjs = (name?: string): boolean =>
        name !== undefined && loader.files.formatOf(name) === "commonjs";
      return {
        namespace: isCommonjs(file) ? fromCommonjs(namespace, isCommonjs(caller)) : namespace,
        unused: () => unusedIn(graph, file, loader),
      };
    },
  };
  // The code that the loader itself writes calls these.
  const require = (key: string): unknown => commonjs._load(key, undefined, false);
  offerLoaderServices(Object.assign(services, { require, replacementAt }));
}
