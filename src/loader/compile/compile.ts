// One file from its source to the code that runs, and the facts that the loader needs of it.

import type { TransformOptions } from "esbuild";
import { isTypeScript } from "../../system/file-types.ts";
import { requireOwn } from "../../system/own-files.ts";
import { loadPart } from "../../system/parts.ts";
import { withoutMark } from "../../system/text.ts";
import type { Format } from "../format.ts";
import { mayCallCheck } from "../rewrite/wanted.ts";
import type { FileSettings } from "../tsconfig/tsconfigs.ts";
import { withCheapHelpers } from "./cheap-helpers.ts";
import { findMetadataCompiler } from "./decorator-metadata.ts";
import { applyEdits, type Edit, type Output } from "./edit.ts";
import { esbuildOptions, explainCompileError } from "./esbuild.ts";
import { withoutNameHelper } from "./function-names.ts";
import { type Scan, scan, tokensOf } from "./scan.ts";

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
export interface Facts extends Omit<Scan, "dynamicEnds"> {
  /** The names that a CommonJS module exports, and the modules whose names it passes on. */
  exported?: { exports: string[]; reexports: string[] };
  /** Set if it wants decorator metadata: the compiler that emitted that, or "" for none. */
  metadataBy?: string;
}

/** A compiled file. */
export interface Compiled extends Output {
  facts: Facts;
}

/** As under tsx, `import()` of a module that was compiled to CommonJS gives what its source exports. */
const UNWRAP =
  '.then(m=>m.default&&typeof m.default=="object"&&"__esModule"in m.default?m.default:m)';
const RESERVED =
  /(?<=[{,])(let|static|yield|implements|interface|package|private|protected|public)(?=[,}])/g;
const DECORATED = /\b__decorate(Class|Param)\d*\(/;

/** Whether JavaScript is written as an ES module. */
function hasModuleSyntax(code: string): boolean {
  if (!/\b(import|export)\b/.test(code)) return false;
  try {
    process.getBuiltinModule("node:vm").compileFunction(code.replace(/^#!/, "//"));
    return false;
  } catch {
    return true;
  }
}

/** What some code imports, as far as its tokens show without compiling it. */
export function requestsIn(code: string): Facts["requests"] {
  return scan(tokensOf(code)).requests;
}

/** The names that CommonJS code exports, as Node would find them. */
export function exportsOf(code: string): NonNullable<Facts["exported"]> {
  try {
    return requireOwn<typeof import("cjs-module-lexer")>("cjs-module-lexer").parse(code);
  } catch {
    return { exports: [], reexports: [] };
  }
}

/** esbuild ends CommonJS with a list of its exports, in which a name such as `let` is a syntax error. */
function withLegalNames(code: string): Edit[] {
  const start = code.lastIndexOf("0&&(module.exports={");
  return Array.from(start > 0 ? code.slice(start).matchAll(RESERVED) : [], (word) => ({
    at: start + word.index + word[0].length,
    text: ":null",
  }));
}

/** Yields each job for esbuild, so that the same steps serve a caller that waits and one that does not. */
function* steps({
  file,
  source,
  format,
  converted,
  settings,
}: Unit): Generator<[string, TransformOptions], Compiled, Output> {
  const text = withoutMark(source.toString());
  const isJson = file.endsWith(".json");
  const needsEsbuild =
    isTypeScript(file) ||
    isJson ||
    (format === "commonjs" && !file.endsWith(".cjs") && (converted || hasModuleSyntax(text)));
  let output: Output = needsEsbuild
    ? yield [text, esbuildOptions(file, format, text, settings.options)]
    : { code: text };
  if (isJson)
    return { code: output.code, facts: { requests: [], computed: false, needsCommonjs: false } };
  let metadataBy: string | undefined;
  if (needsEsbuild && settings.options.experimentalDecorators && DECORATED.test(output.code)) {
    const options = settings.withDecorators;
    const compiler = options.emitDecoratorMetadata ? findMetadataCompiler(file) : undefined;
    if (options.emitDecoratorMetadata) metadataBy = compiler?.id ?? "";
    if (compiler) {
      const loader = file.endsWith("x") ? "jsx" : "js";
      output = yield [
        compiler.compile(text, file, options),
        { ...esbuildOptions(file, format, text, options), loader },
      ];
    } else if (options !== settings.options) {
      output = yield [text, esbuildOptions(file, format, text, options)];
    }
  }
  const tokens = tokensOf(output.code);
  const { dynamicEnds, ...found } = scan(tokens);
  const exported = format === "commonjs" ? exportsOf(output.code) : undefined;
  output = applyEdits(output, [
    ...dynamicEnds.map((at) => ({ at, length: 0, text: UNWRAP })),
    ...(needsEsbuild && format === "commonjs"
      ? [...withCheapHelpers(output.code), ...withLegalNames(output.code)]
      : []),
    ...(needsEsbuild ? withoutNameHelper(output.code, tokens) : []),
  ]);
  if (mayCallCheck(text)) {
    const { rewriteChecks } = loadPart("rewrite");
    output = rewriteChecks({ code: output.code, map: output.map, source: text, format }) ?? output;
  }
  return { ...output, facts: { ...found, exported, metadataBy } };
}

/** Compiles a file now. */
export function compile(unit: Unit): Compiled {
  const work = steps(unit);
  try {
    let step = work.next();
    while (!step.done)
      step = work.next(
        requireOwn<typeof import("esbuild")>("esbuild").transformSync(...step.value),
      );
    return step.value;
  } catch (error) {
    throw explainCompileError(error, unit.file, unit.source);
  }
}

let isStarted = false;

/** Starts esbuild's process, so that it gets ready while the caller reads a tsconfig. */
export function startCompiler(): void {
  if (isStarted) return;
  isStarted = true;
  requireOwn<typeof import("esbuild")>("esbuild")
    .transform("")
    .catch(() => {});
}

/** Compiles a file while others are compiled too. */
export async function compileInTurn(unit: Unit): Promise<Compiled> {
  const work = steps(unit);
  let step = work.next();
  while (!step.done)
    step = work.next(
      await requireOwn<typeof import("esbuild")>("esbuild").transform(...step.value),
    );
  return step.value;
}
