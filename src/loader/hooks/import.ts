// What to do with an import's specifier or URL, whichever version of Node asks.

import { COMPILED } from "../../protocol/loader.ts";
import type { ImportHooks, NodeResolve, Resolved } from "../../system/internals/node20-hooks.ts";
import { url } from "../../system/node.ts";
import { isInstalled } from "../../system/own-files.ts";
import { assetCode, isAsset } from "../assets.ts";
import { type Context, isOtherPackage, isOurs } from "../context.ts";
import { unknownExtension } from "../load-errors.ts";
import { type Graph, graphOf, marked, takeReplacement } from "../replaced-graphs.ts";
import {
  exportedNames,
  facadeCode,
  isOwnEntry,
  jsonNames,
  LOADER,
  ownEntryCode,
} from "./facade.ts";

export type { ImportHooks, NodeResolve, Resolved };

/** Starts a specifier that holds another one, and the URL to resolve that from. */
const FROM = "tapcheck-from:";
const REPLACEMENT = "tapcheck-replacement:";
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

/** A specifier as a path or a name, and its query. A `#` at the start is an import map's. */
function parse(specifier: string): [name: string, query: string] {
  const query = queryOf(specifier.slice(1));
  const name = specifier.slice(0, specifier.length - query.length);
  if (name.startsWith("file:")) return [url.fileURLToPath(name), query];
  return [/^[./].*%[\da-f]{2}/i.test(name) ? decodeURIComponent(name) : name, query];
}

function replacementFor(graph: Graph | undefined, target: string): Resolved | undefined {
  const replacement = takeReplacement(graph, target);
  if (!graph || !replacement) return undefined;
  return {
    url: `${REPLACEMENT}${graph.replacements.indexOf(replacement)}${marked("", graph)}`,
    format: "module",
  };
}

/** Makes the hooks. */
export function createImportHooks(context: Context): ImportHooks {
  const { files, resolver } = context;
  /** Files of one kind in one directory get the same answer from Node. */
  const answers = new Map<string, Resolved>();

  const locate = (
    specifier: string,
    parentUrl: string | undefined,
    byNode: NodeResolve,
  ): Resolved => {
    const parent = fileOf(parentUrl);
    if (!parent || /^(node|data|https?):/.test(specifier)) return byNode(specifier, parentUrl);
    const [name, query] = parse(specifier);
    let file = context.find(name, parent, "import");
    try {
      if (file === undefined) {
        const key = `${parentUrl?.slice(0, parentUrl.lastIndexOf("/"))} ${specifier}`;
        const answer =
          answers.get(key) ??
          byNode(specifier.slice(0, specifier.length - query.length), parentUrl);
        answers.set(key, answer);
        return { url: answer.url + query, format: answer.format };
      }
    } catch (error) {
      file = resolver.findAfter(error, name, parent);
      if (file === undefined) throw error;
    }
    const address = urlOf(file) + query;
    if (isOwnEntry(file)) return { url: address, format: "module" };
    return isOurs(file) || isAsset(file, query) ? { url: address } : byNode(address, parentUrl);
  };

  const resolve: ImportHooks["resolve"] = (specifier, parentUrl, byNode) => {
    if (specifier.startsWith(FROM)) {
      const [inner, from] = JSON.parse(decodeURIComponent(specifier.slice(FROM.length)));
      return resolve(inner, from, byNode);
    }
    if (!context.active) return byNode(specifier, parentUrl);
    // In a URL that Node has made of a script's name, the mark is escaped.
    if (parentUrl?.includes("%3Ftapcheck-graph="))
      return resolve(specifier, parentUrl.replace("%3Ftapcheck-", "?tapcheck-"), byNode);
    const graph = graphOf(parentUrl);
    // A package that is not installed can be replaced too.
    const named = replacementFor(graph, specifier);
    if (named) return named;
    const found = locate(specifier, parentUrl, byNode);
    const file = fileOf(found.url);
    const replaced = replacementFor(graph, file ?? found.url);
    if (replaced) return replaced;
    if (found.url.startsWith("node:")) context.beforeBuiltin(found.url);
    let query = queryOf(found.url);
    if (file && isAsset(file, query)) return { url: found.url };
    if (!file || !(isOurs(file) || file.endsWith(".json"))) return found;
    const address = found.url.slice(0, found.url.length - query.length);
    const byPackage = isOtherPackage(fileOf(parentUrl) ?? "");
    if (graph && !isInstalled(file)) query = marked(query, graph);
    else if (
      byPackage &&
      isOurs(file) &&
      files.formatOf(file) === "commonjs" &&
      !query.includes("#")
    )
      query += UNWRAPPED;
    return { url: address + query, format: "module" };
  };

  const load: ImportHooks["load"] = (address, type) => {
    if (address.startsWith(REPLACEMENT)) {
      const index = Number.parseInt(address.slice(REPLACEMENT.length), 10);
      const value = graphOf(address)?.replacements[index]?.value ?? {};
      const expression = `${LOADER}.replacement(${JSON.stringify(address)},${index})`;
      return facadeCode(expression, Object.keys(value), "default" in value ? "all.default" : "all");
    }
    const file = context.active ? fileOf(address) : undefined;
    if (!file) return undefined;
    const query = queryOf(address);
    if (type === undefined && isAsset(file, query)) return assetCode(file, query);
    const refusal = type === undefined && unknownExtension(file);
    if (refusal) throw refusal;
    if (isOwnEntry(file)) return ownEntryCode(file);
    // JSON has named exports and needs no attribute, as under tsx.
    const isJson = file.endsWith(".json") && (type ?? "json") === "json";
    if (!isJson && (type !== undefined || !isOurs(file))) return undefined;
    if (!isJson && files.formatOf(file) === "module")
      return context.codeOf(file, "module", address).code;
    const key = file + query.replace(UNWRAPPED, "").replaceAll("/", "%2F").replace(/^#/, "?#");
    // To Node, a `.js` file that we have compiled to CommonJS is an ES module, with its own default.
    const isCompiled = file.endsWith(".js") && `all?.[${COMPILED}]`;
    const hasDefault = address.endsWith(UNWRAPPED) ? "all?.__esModule" : isCompiled;
    return facadeCode(
      `${LOADER}.require(${JSON.stringify(key)})`,
      isJson ? jsonNames(context, file) : exportedNames(context, file),
      hasDefault ? `${hasDefault}?all.default:all` : "all",
    );
  };
  return { resolve, load };
}
