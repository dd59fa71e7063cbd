// Copies of the project's modules in which some imports are replaced. A copy is a module with the
// graph's mark in its query; whatever it imports of the project gets the same mark.

import type { Replacement } from "../protocol/loader.ts";
import { isScript } from "../system/file-types.ts";
import { Module, path } from "../system/node.ts";
import { isInstalled } from "../system/own-files.ts";
import { pathOf } from "../system/paths.ts";
import { withMembers } from "../system/with-members.ts";

const SCHEME = "tapcheck-replacement:";
const MARK = /[?&](tapcheck-graph=\d+)/;

/** One copy of a module and of the project's modules beneath it. */
export interface Graph {
  /** As a parameter of a query. */
  mark: string;
  replacements: Placed[];
}

/** A replacement in a graph. */
interface Placed extends Replacement {
  used: boolean;
  /** That of the ES module which stands for it. */
  url: string;
  /** What `require` gives for it. */
  exports: object;
}

/** The graphs of this test file. */
export const graphs = new Map<string, Graph>();
let made = 0;

/** `node:module` as a graph sees it: a `require` that is made there belongs to the graph too. */
function moduleFor(mark: string): object {
  const createRequire = (from: string | URL): NodeJS.Require => {
    const real = Module.createRequire(from);
    const file = pathOf(String(from));
    if (isInstalled(file)) return real;
    // Only a script's name can carry the mark.
    const script = isScript(file) ? file : path.join(path.dirname(`${file}_`), "_.js");
    return Module.createRequire(`${script}?${mark}`);
  };
  return withMembers(Module, { createRequire });
}

/** Starts a graph. */
export function createGraph(replacements: Replacement[]): Graph {
  const mark = `tapcheck-graph=${++made}`;
  const place = (replacement: Replacement, index: number): Placed => {
    const { value } = replacement;
    // Compiled importers take `default` for the default export only where they see this flag.
    const exports = "default" in value ? { ...value, __esModule: true } : value;
    return { ...replacement, exports, used: false, url: `${SCHEME}${index}?${mark}` };
  };
  const [specifier, exports] = ["node:module", moduleFor(mark)];
  const own = { specifier, targets: [specifier], value: { ...exports, default: exports } };
  const placed = [{ ...place(own, -1), exports, used: true }, ...replacements.map(place)];
  const graph: Graph = { mark, replacements: placed };
  graphs.set(mark, graph);
  return graph;
}

/** The graph that a module belongs to, by its URL or its key in `require.cache`. */
export function graphOf(name: string | null | undefined): Graph | undefined {
  return graphs.size > 0 ? graphs.get(MARK.exec(name ?? "")?.[1] ?? "") : undefined;
}

/** A query, with a graph's mark added. */
export function marked(query: string, { mark }: Graph): string {
  const [, search, hash] = /^([^#]*)(.*)$/s.exec(unmarked(query)) ?? [];
  return `${search}${search ? "&" : "?"}${mark}${hash}`;
}

/** A URL or query without any graph's mark. */
function unmarked(name: string): string {
  return name.replace(MARK, "");
}

/** The replacement for what an import leads to, which is from now on used. */
export function takeReplacement(graph: Graph | undefined, target: string): Placed | undefined {
  const replacement = graph?.replacements.findLast(({ targets }) => targets.includes(target));
  if (replacement) replacement.used = true;
  return replacement;
}

/** What stands in for a module, if this is the URL of a replacement. */
export function replacementAt(address: string): object | undefined {
  if (!address.startsWith(SCHEME)) return undefined;
  return graphOf(address)?.replacements.find(({ url }) => url === address)?.value ?? {};
}

/** What a copy starts with, so that it sees itself under its usual name. */
export function restoreName(name: string): string {
  return `${name.startsWith("file:") ? "import.meta.url" : "__filename"}=${JSON.stringify(unmarked(name))};`;
}
