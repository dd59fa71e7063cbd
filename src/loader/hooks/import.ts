// What to do with an import's specifier or URL, whichever version of Node asks.

import { COMPILED } from "../../protocol/loader.ts";
import type { ImportHooks, NodeResolve, Resolved } from "../../system/internals/node20-hooks.ts";
import { ensure } from "../../system/maps.ts";
import { url } from "../../system/node.ts";
import { isInstalled } from "../../system/own-files.ts";
import { assetCode, isAsset } from "../assets.ts";
import type { Loader } from "../install.ts";
import { unknownExtension } from "../load-errors.ts";
import { isOtherPackage, isOurs } from "../module-names.ts";
import { graphOf, marked, replacementAt, takeReplacement } from "../replaced-graphs.ts";
import {
  exportedNames,
  facadeCode,
  isOwnEntry,
  jsonNames,
  LOADER,
  ownEntryCode,
} from "./facade.ts";

/** Starts a specifier that holds another one, and the URL to resolve that from. */
const FROM = "tapcheck-from:";
/** Marks the facade that an installed package gets, whose code has no `import()` of our making. */
const UNWRAPPED = "#tapcheck-unwrapped";

/** A specifier that imports what `specifier` means in the module at `parentUrl`. */
export function asIfFrom(specifier: string, parentUrl: string): string {
  return FROM + encodeURIComponent(JSON.stringify([specifier, parentUrl]));
}

/** A path of these characters reads the same in a URL, and Node's conversions are slow to warm up. */
const PLAIN_PATH = process.platform === "win32" ? /(?!)/ : /^\/[\w./@+-]*$/;

/** The path of a `file:` URL. */
export function fileOf(address: string | undefined): string | undefined {
  if (!address?.startsWith("file:")) return undefined;
  const rest = address.slice("file://".length);
  return PLAIN_PATH.test(rest) && !rest.includes("/.") ? rest : url.fileURLToPath(address);
}

/** The URL of a path. */
export function urlOf(file: string): string {
  return PLAIN_PATH.test(file) ? `file://${file}` : url.pathToFileURL(file).href;
}

function queryOf(address: string): string {
  return /[?#].*/s.exec(address)?.[0] ?? "";
}

function withoutQuery(name: string, query: string): string {
  return name.slice(0, name.length - query.length);
}

/** A specifier as a path or a name, and its query. A `#` at the start is an import map's. */
function parse(specifier: string): [name: string, query: string] {
  const query = queryOf(specifier.slice(1));
  const name = withoutQuery(specifier, query);
  if (name.startsWith("file:")) return [url.fileURLToPath(name), query];
  return [/^[./].*%[\da-f]{2}/i.test(name) ? decodeURIComponent(name) : name, query];
}

/** Files in one directory get the same answer from Node. */
const answers = new Map<string, Resolved>();

function locate({ files }: Loader, specifier: string, from: string, byNode: NodeResolve): Resolved {
  const parent = fileOf(from);
  if (!parent || /^(node|data|https?):/.test(specifier)) return byNode(specifier, from);
  const [name, query] = parse(specifier);
  let file = files.find(name, parent, "import");
  if (file === undefined) {
    try {
      const key = `${from.slice(0, from.lastIndexOf("/"))} ${specifier}`;
      const answer = ensure(answers, key, () => byNode(withoutQuery(specifier, query), from));
      return { url: answer.url + query, format: answer.format };
    } catch (error) {
      file = files.resolver.findAfter(error, name, parent);
      if (file === undefined) throw error;
    }
  }
  const address = urlOf(file) + query;
  if (isOwnEntry(file)) return { url: address, format: "module" };
  return isOurs(file) || isAsset(file, query) ? { url: address } : byNode(address, from);
}

function resolve(
  loader: Loader,
  specifier: string,
  parentUrl: string | undefined,
  byNode: NodeResolve,
): Resolved {
  if (specifier.startsWith(FROM)) {
    const [inner, from] = JSON.parse(decodeURIComponent(specifier.slice(FROM.length)));
    return resolve(loader, inner, from, byNode);
  }
  if (!loader.active) return byNode(specifier, parentUrl);
  // In a URL that Node has made of a script's name, the mark is escaped.
  const from = parentUrl?.replace("%3Ftapcheck-graph=", "?tapcheck-graph=");
  const graph = graphOf(from);
  // A package that is not installed can be replaced too.
  const named = takeReplacement(graph, specifier);
  if (named) return { url: named.url, format: "module" };
  const found = from ? locate(loader, specifier, from, byNode) : byNode(specifier, from);
  const file = fileOf(found.url);
  const replaced = takeReplacement(graph, file ?? found.url);
  if (replaced) return { url: replaced.url, format: "module" };
  if (found.url.startsWith("node:")) loader.beforeBuiltin(found.url);
  const query = queryOf(found.url);
  if (file && isAsset(file, query)) return { url: found.url };
  if (!file || !(isOurs(file) || file.endsWith(".json"))) return found;
  if (graph && !isInstalled(file))
    return { url: withoutQuery(found.url, query) + marked(query, graph), format: "module" };
  const isForPackage = isOtherPackage(fileOf(from) ?? "") && isOurs(file) && !query.includes("#");
  const isUnwrapped = isForPackage && loader.files.formatOf(file) === "commonjs";
  return { url: found.url + (isUnwrapped ? UNWRAPPED : ""), format: "module" };
}

function load(loader: Loader, address: string, type: string | undefined): string | undefined {
  const value = replacementAt(address);
  if (value) {
    const expression = `${LOADER}.replacementAt(${JSON.stringify(address)})`;
    return facadeCode(expression, Object.keys(value), "default" in value ? "all.default" : "all");
  }
  const { files, active } = loader;
  const [file, query] = [active && fileOf(address), queryOf(address)];
  if (!file) return undefined;
  const key = file + query.replace(UNWRAPPED, "").replaceAll("/", "%2F").replace(/^#/, "?#");
  const required = `${LOADER}.require(${JSON.stringify(key)})`;
  if (type === undefined && isAsset(file, query)) return assetCode(file, query);
  // JSON has named exports and needs no attribute, as under tsx.
  if (file.endsWith(".json") && (type ?? "json") === "json")
    return facadeCode(required, jsonNames(files, file));
  if (type !== undefined) return undefined;
  const refusal = unknownExtension(file);
  if (refusal) throw refusal;
  if (isOwnEntry(file)) return ownEntryCode(file);
  if (!isOurs(file)) return undefined;
  if (files.formatOf(file) === "module")
    return loader.toRun(files.load(file, "module"), address).code;
  // To Node, a `.js` file that we have compiled to CommonJS is an ES module, with its own default.
  const isCompiled = file.endsWith(".js") && `all?.[${COMPILED}]`;
  const hasDefault = address.endsWith(UNWRAPPED) ? "all?.__esModule" : isCompiled;
  const defaultExport = hasDefault ? `${hasDefault}?all.default:all` : "all";
  return facadeCode(required, exportedNames(files, file), defaultExport);
}

/** Makes the hooks. */
export function createImportHooks(loader: Loader): ImportHooks {
  return { resolve: resolve.bind(null, loader), load: load.bind(null, loader) };
}
