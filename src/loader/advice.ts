// Finds in the sources why Node refused a module, and says what to write where a bundler would not have.
import type { AnyNode } from "acorn";
import { keyName, wrapped } from "../syntax/nodes.ts";
import { META, originOf } from "../syntax/origins.ts";
import { placeOf } from "../syntax/source.ts";
import { treeOf } from "../syntax/test-file.ts";
import { isType, type Tree } from "../syntax/tree.ts";
import { errorFrames } from "../system/error-frames.ts";
import { isTypeScript } from "../system/file-types.ts";
import { realPath } from "../system/files.ts";
import { Module } from "../system/node.ts";
import { pathOf } from "../system/paths.ts";
import { findMap, followMap, readSource } from "../system/source-maps.ts";
import { splitLines, withoutMark } from "../system/text.ts";
import { ImportGraph, type Link, SET_UP } from "./import-graph.ts";
import { isOurs } from "./module-names.ts";
import { readLoaderSettings } from "./settings.ts";

/** A place in a source, with a line from 1 and a column from 0, and what to do about it. */
export interface Mistake {
  file: string;
  line: number;
  column: number;
  text: string;
  advice?: string[];
}

/** Node puts the script, the line and a mark for the column at the head of a syntax error's stack. */
const HEAD = /^(.+):(\d+)\n.*\n(.*)/;
const NOT_EXPORTED = /^The requested module '(.*)' does not provide an export named '(.*)'$/s;

const settings = readLoaderSettings();
const graph = new ImportGraph({ ...settings, import: settings.setUp, nodeArg: process.execArgv });

function mistakeAt(file: string, line: number, column: number): Mistake {
  const text = splitLines(withoutMark(readSource(file) ?? ""))[line - 1] ?? "";
  return { file, line, column, text };
}

/** The items of a file's imports and re-exports that take a name from a module. */
function itemsTaking(name: string, specifier: string, tree: Tree | undefined): AnyNode[] {
  const nameOf = (item: AnyNode): string | undefined => {
    if (item.type === "ImportDefaultSpecifier") return "default";
    if (item.type === "ImportSpecifier") return keyName(item.imported);
    return item.type === "ExportSpecifier" ? keyName(item.local) : undefined;
  };
  return (tree?.program.body ?? [])
    .flatMap((node): AnyNode[] =>
      "specifiers" in node && node.source?.value === specifier ? node.specifiers : [],
    )
    .filter((item) => nameOf(item) === name && !isType(item));
}

/** The CommonJS module that Node has made for a package's import, if it is one. */
function commonjsModule(link: Link | undefined, parent: string): NodeJS.Module | undefined {
  const file = link?.leadsTo === "package" ? graph.byNode(link, parent) : undefined;
  return file ? Module.createRequire(parent).cache[file] : undefined;
}

/** Whether a file's source exports a name. If its code does not, that is a type. */
function exportsInSource(name: string, file: string): boolean {
  const body = isTypeScript(file) ? (treeOf(file)?.program.body ?? []) : [];
  return body.some(
    (node) =>
      node.type === "ExportNamedDeclaration" &&
      (node.specifiers.some(({ exported }) => keyName(exported) === name) ||
        (isType(node) && Object(node.declaration).id?.name === name)),
  );
}

function missingExport(file: string, specifier: string, name: string): Mistake | undefined {
  const tree = treeOf(file);
  const [item] = itemsTaking(name, specifier, tree);
  if (!tree || !item) return undefined;
  const link = graph.step(file).links.find((it) => it.specifier === specifier);
  const beneath = link?.file ? [...graph.levels([link.file])].flat() : [];
  const advice = [];
  if (beneath.some((module) => exportsInSource(name, module)))
    advice.push(
      `If ${name} is a type, write "type ${name}" here: files are compiled one at a time.`,
    );
  if (commonjsModule(link, file))
    advice.push(
      `"${specifier}" is CommonJS, and Node cannot tell all of its names. Write:`,
      `    import all from "${specifier}";`,
      `    const { ${name} } = all;`,
    );
  return { ...mistakeAt(file, ...placeOf(tree.lineStarts, item.start)), advice };
}

/** Node does not tell a program which ES module it could not parse, so this looks for one. */
function unparsableModule(): Mistake | undefined {
  for (const level of graph.levels([SET_UP, realPath(process.argv[1] ?? "")])) {
    for (const file of level) {
      const place = graph.factsOf(file)?.syntaxError;
      if (place) return mistakeAt(file, place.line, place.column);
    }
  }
  return undefined;
}

/** Where in the user's source the cause of an error of parsing or linking lies. */
export function findMistake(error: SyntaxError): Mistake | undefined {
  const [, script = "", row, marks = ""] = HEAD.exec(error.stack ?? "") ?? [];
  const file = pathOf(script);
  if (!isOurs(file)) {
    const [top] = errorFrames(error);
    return top?.file.startsWith("node:internal/modules/esm/") ? unparsableModule() : undefined;
  }
  const [, specifier, name] = NOT_EXPORTED.exec(error.message) ?? [];
  if (specifier !== undefined && name !== undefined) return missingExport(file, specifier, name);
  const [line, column] = [Number(row), marks.indexOf("^") + 1];
  const map = findMap(script);
  // Node marks no column far into a line, as all of compiled code's are.
  const place = map ? column > 0 && followMap(map, line, column) : { line, column: column || 1 };
  return place ? mistakeAt(file, place.line, place.column - 1) : undefined;
}

/** Whether a file takes `import.meta.env` for granted, with no `?.` after it. */
function needsMetaEnv(file: string): boolean {
  if (!graph.factsOf(file)?.usesMeta) return false;
  return (treeOf(file)?.nodes ?? []).some((node) => {
    const origin = originOf(node);
    const isEnv = origin?.module === META && origin.path.join() === "env";
    return isEnv && !Reflect.get(Object(wrapped(node).parent), "optional");
  });
}

/** A bundler gives a default import the package's `default`, and Node gives it all the exports. */
function adviseOnDefault(link: Link, file: string, evidence: string): string[] {
  const exports = commonjsModule(link, file)?.exports;
  if (typeof exports !== "object" || !exports?.__esModule || !("default" in exports)) return [];
  const [item] = itemsTaking("default", link.specifier, treeOf(file));
  const name = item && "local" in item ? keyName(item.local) : undefined;
  if (!name || !evidence.split(/[^\w$]+/).includes(name)) return [];
  return [
    `"${link.specifier}" is CommonJS, so Node gives ${name} all of its exports: write ${name}.default`,
  ];
}

/** Advice for an error in the use of what was imported, going by the file that it was thrown in. */
export function adviseOnUse(error: TypeError): string[] {
  const { message } = error;
  const frame = errorFrames(error).find((position) => isOurs(pathOf(position.file)));
  if (!frame) return [];
  const file = pathOf(frame.file);
  const { links } = graph.step(file);
  const evidence = `${message} ${mistakeAt(file, frame.line, 0).text}`;
  const advice = links
    .filter(({ importsDefault, asker }) => importsDefault && asker === "import")
    .flatMap((link) => adviseOnDefault(link, file, evidence));
  const mayLackEnv = !settings.importMetaEnv && message.includes("undefined");
  if (mayLackEnv && [file, ...links.flatMap((link) => link.file ?? [])].some(needsMetaEnv))
    advice.push(
      'import.meta.env needs --import-meta-env, or "importMetaEnv": true under "tapcheck" in package.json',
    );
  return advice;
}
