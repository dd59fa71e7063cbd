// From parsed JavaScript to the code that runs, and the facts that the loader needs of it.
import { factsOf, isModule, type Facts as SyntaxFacts } from "../../syntax/facts.ts";
import { META_VARIABLE } from "../../syntax/origins.ts";
import { lookUp } from "../../syntax/scopes.ts";
import { placeOf } from "../../syntax/source.ts";
import { isTypeScript } from "../../system/file-types.ts";
import { path, url } from "../../system/node.ts";
import { lineStartsOf } from "../../system/text.ts";
import type { Format } from "../format.ts";
import { rewriteChecks } from "../rewrite/file.ts";
import type { FileSettings } from "../tsconfig/tsconfigs.ts";
import * as commonjs from "./commonjs.ts";
import { type Edit, edited, literalOf, type Output } from "./edit.ts";
import { withoutNameHelper } from "./function-names.ts";
import { type Script, topOf } from "./script.ts";

/** One file to compile, and all that decides the outcome. */
export interface Unit {
  file: string;
  source: Buffer;
  format: Format;
  /** It is an ES module by its place, but is compiled for `require`. */
  converted: boolean;
  settings: FileSettings;
}

/** What is known of a module without running it. */
export interface Facts extends SyntaxFacts {
  /** Set for CommonJS. */
  exported?: commonjs.Exported;
  /** It is CommonJS that has both a default export and the mark `__esModule`. */
  compiledDefault?: true;
  /** Where it stops being standard JavaScript: a line from 1, and a column from 0. */
  syntaxError?: { line: number; column: number };
  /** Set if it wants decorator metadata: the compiler that emitted that, or "" for none. */
  metadataBy?: string;
}

/** A compiled file. */
export interface Compiled extends Output {
  facts: Facts;
}

/** Lets the loader add to a module's `import.meta`, so that the code is the same under any option. */
function offerMeta(meta: string): string {
  return `globalThis.process[globalThis.Symbol.for("tapcheck.meta")]?.(${meta});`;
}

const MAKE_REQUIRE =
  'const require=globalThis.process.getBuiltinModule("node:module").createRequire(import.meta.url);';

/** Whether the tsconfig has tsc follow Node's own rules for modules. */
function followsNode({ settings }: Unit): boolean {
  return /^node/i.test(settings.options.module ?? "");
}

/** Whether what esbuild made CommonJS of is a module, to Node or to tsc, and therefore strict. */
function wasModule(script: Script, unit: Unit): boolean {
  const { file, converted, settings } = unit;
  if (converted || !isTypeScript(file) || script.helpers.has("__toCommonJS")) return true;
  if (file.endsWith(".cts") || followsNode(unit) || settings.options.moduleDetection === "force")
    return true;
  const source = script.source();
  return !source || isModule(source);
}

/** The edits to CommonJS that esbuild has made. They may change the facts. */
function commonjsEdits(script: Script, unit: Unit, facts: Facts): Edit[] {
  const { file, settings } = unit;
  const { module = "", esModuleInterop, strict, alwaysStrict = strict } = settings.options;
  const edits = commonjs.withoutCopies(script.helpers);
  if (alwaysStrict || wasModule(script, unit)) {
    edits.push({ at: 0, text: '"use strict";' });
    facts.strict = true;
  }
  if (script.code.includes(META_VARIABLE)) {
    const meta = { dirname: path.dirname(file), filename: file, url: url.pathToFileURL(file).href };
    edits.push({ at: 0, text: `const ${META_VARIABLE}=${literalOf(meta)};` });
    if (facts.usesMeta) edits.push({ at: 0, text: offerMeta(META_VARIABLE) });
  }
  if (!isTypeScript(file) || unit.converted) return edits;
  edits.push(...commonjs.withEarlyExports(script.helpers));
  const isCommonjs = /^commonjs$/i.test(module);
  if (isCommonjs || followsNode(unit)) edits.push(...commonjs.withImportsInPlace(script));
  if (isCommonjs && !esModuleInterop) edits.push(...commonjs.withoutInterop(script));
  return edits;
}

function factsOfScript({ code, map, tree, isRead, helpers }: Script, format: Format): Facts {
  const facts: Facts = isRead
    ? factsOf(tree)
    : { requests: [], computed: true, importsLazily: true };
  if (!map && tree.oddity) {
    const [line, column] = placeOf(lineStartsOf(code), tree.oddity.at);
    facts.syntaxError = { line, column };
  }
  // esbuild has declared `module` and `exports` for it.
  if (helpers.has("__commonJS")) facts.needsCommonjs = true;
  if (format === "module") return facts;
  const compiled = commonjs.compiledExports(helpers);
  facts.exported = compiled ?? commonjs.exportsOf(code);
  const names = facts.exported.exports;
  if (names.includes("default") && (compiled || names.includes("__esModule")))
    facts.compiledDefault = true;
  return facts;
}

/** Whether a source has `import name = require()`, for which tsc gives an ES module a `require`. */
function importsByRequire({ tree, source }: Script, { file }: Unit): boolean {
  if (!isTypeScript(file) || lookUp("require", tree.program)) return false;
  return source()?.nodes.some(({ type }) => String(type) === "TSExternalModuleReference") === true;
}

/** Makes our edits to a script. */
export function finish(script: Script, unit: Unit): Compiled {
  const { map, tree, helpers } = script;
  const facts = factsOfScript(script, unit.format);
  const anyCompiler = isTypeScript(unit.file) && !followsNode(unit);
  const edits = facts.importsLazily ? commonjs.withSourceExports(tree, anyCompiler) : [];
  const top = topOf(tree.program);
  if (map && unit.format === "commonjs") edits.push(...commonjsEdits(script, unit, facts));
  else if (facts.usesMeta) edits.push({ at: top, text: offerMeta("import.meta") });
  if (unit.format === "module" && facts.needsCommonjs && importsByRequire(script, unit))
    edits.push({ at: top, text: MAKE_REQUIRE });
  // If another compiler made this file, a map of ours would hide its own.
  const hasOwnMap = !map && facts.linksMap;
  const all = edits.concat(withoutNameHelper(helpers), hasOwnMap ? [] : rewriteChecks(script));
  const output = all.length > 0 ? edited(script, all) : script;
  return { code: output.code, map: hasOwnMap ? undefined : output.map, facts };
}
