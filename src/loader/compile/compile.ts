// One file from its source to JavaScript: by esbuild if it needs that, and by a compiler of the
// project's own if it wants decorator metadata.

import type { TransformOptions } from "esbuild";
import { factsOf, isModule } from "../../syntax/facts.ts";
import { hasTopLevelAwait } from "../../syntax/test-holders.ts";
import { settled } from "../../system/attempt.ts";
import { isTypeScript } from "../../system/file-types.ts";
import { requireOwn } from "../../system/own-files.ts";
import { withoutMark } from "../../system/text.ts";
import { findMetadataCompiler } from "./decorator-metadata.ts";
import type { Output } from "./edit.ts";
import { esbuildOptions, explainCompileError } from "./esbuild.ts";
import { type Compiled, finish, type Unit } from "./finish.ts";
import { readScript } from "./script.ts";

export type { Compiled, Facts, Unit } from "./finish.ts";

/** What JavaScript that can run as an ES module imports, and whether it can run in no other way. */
export function readAsModule(text: string): { imports: string[]; must: boolean } | null {
  const { tree } = readScript({ code: withoutMark(text) }, text, ".js");
  const facts = isModule(tree) && factsOf(tree);
  const awaits = hasTopLevelAwait(tree);
  if (!facts || (facts.needsCommonjs && !awaits)) return null;
  const imports = facts.requests.flatMap(({ kind, specifier }) =>
    kind === "static" ? specifier.replace(/\?.*/, "") : [],
  );
  return { imports, must: awaits || facts.usesMeta === true };
}

/** Yields each job for esbuild, so that the same steps serve a caller that waits and one that does not. */
function* steps(unit: Unit): Generator<[string, TransformOptions], Compiled, Output> {
  const { file, format, settings } = unit;
  const text = withoutMark(unit.source.toString());
  const job = (options = settings.options, code = text): [string, TransformOptions] => [
    // Our own statements are to go first.
    code.replace(/^#!/, "//"),
    esbuildOptions(file, format, options),
  ];
  if (file.endsWith(".json"))
    return { code: (yield job()).code, facts: { requests: [], computed: false } };
  if (!isTypeScript(file) && !unit.converted) {
    const script = readScript({ code: text }, text, file);
    const mustStay = format === "module" || file.endsWith(".cjs");
    const { tree } = script;
    if (mustStay || !(isModule(tree) || tree.oddity?.inModule)) return finish(script, unit);
  }
  let script = readScript(yield job(), text, file);
  let metadataBy: string | undefined;
  if (script.helpers.has("__decorateClass")) {
    const options = settings.withDecorators;
    const compiler = options.emitDecoratorMetadata ? findMetadataCompiler(file) : undefined;
    if (options.emitDecoratorMetadata) metadataBy = compiler?.id ?? "";
    const again = job(options, compiler?.compile(text, unit));
    if (compiler) again[1].loader = file.endsWith("x") ? "jsx" : "js";
    if (compiler || options !== settings.options) script = readScript(yield again, text, file);
  }
  const compiled = finish(script, unit);
  return { ...compiled, facts: { ...compiled.facts, metadataBy } };
}

const esbuild = (): typeof import("esbuild") => requireOwn("esbuild");

/** Compiles a file now. */
export function compile(unit: Unit): Compiled {
  const work = steps(unit);
  try {
    let step = work.next();
    while (!step.done) step = work.next(esbuild().transformSync(...step.value));
    return step.value;
  } catch (error) {
    throw explainCompileError(error, unit.file, unit.source);
  }
}

let isStarted = false;

/** Starts esbuild's process, so that it gets ready while the caller reads a tsconfig. */
export function startCompiler(): void {
  if (!isStarted) settled(esbuild().transform(""));
  isStarted = true;
}

/** Compiles a file while others are compiled too. */
export async function compileInTurn(unit: Unit): Promise<Compiled> {
  const work = steps(unit);
  let step = work.next();
  while (!step.done) step = work.next(await esbuild().transform(...step.value));
  return step.value;
}
