// What a test file is sure to import, whichever way its code goes.
import { type ImportGraph, type Link, rootsOf, SET_UP } from "../../loader/import-graph.ts";
import { usesTapcheck } from "../../loader/resolve.ts";
import { isScript } from "../../system/file-types.ts";
import { realPath } from "../../system/files.ts";
import { ensure } from "../../system/maps.ts";

const isSure = (link: Link): boolean => link.kind === "static" || link.unconditional === true;

function* sureLinks(graph: ImportGraph, roots: string[]): Generator<[link: Link, from: string]> {
  for (const level of graph.levels(roots, isSure))
    for (const file of level)
      for (const link of graph.step(file).links) if (isSure(link)) yield [link, file];
}

const resolved = new WeakMap<Link, string | undefined>();

/** The files of installed packages that a test file loads. None, if it has since been removed. */
export function packagesOf(graph: ImportGraph, test: string): Set<string | undefined> {
  const files = new Set<string | undefined>();
  for (const [link, from] of sureLinks(graph, rootsOf(test)))
    if (link.leadsTo === "package")
      files.add(ensure(resolved, link, () => graph.byNode(link, from)));
  return files;
}

/** Whether a file would load tapcheck in a process of its own. No other can tell a shared process that it has ended. */
export function canShareProcess(graph: ImportGraph, test: string): boolean {
  if (!isScript(test)) return false;
  for (const [{ specifier }] of sureLinks(graph, [realPath(test), SET_UP]))
    if (usesTapcheck(specifier)) return true;
  return false;
}
