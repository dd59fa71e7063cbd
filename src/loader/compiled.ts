// The compiler, behind the cache. An entry holds all that it was made from, and so outlasts a
// checkout or an install, which spoil every stamp.
import { asOwnWork } from "../system/own-files.ts";
import { loadPart } from "../system/parts.ts";
import { openCache } from "./cache.ts";
import type { Compiled, Facts, Unit } from "./compile/compile.ts";
import type { Format } from "./format.ts";

/** What a file was compiled to, and from what. */
type Stored = Compiled & { source: Buffer; recipe: string };

function recipeOf({ settings, converted }: Unit): string {
  return JSON.stringify([settings, converted]);
}

/** The entry for a file, which may be of another version of it. */
export function lastCompiled(file: string, format: Format): Stored | undefined {
  const [source, ...texts] = openCache().get(`${format}\0${file}`) ?? [];
  const [recipe = "", facts = "", code = "", map] = texts.map(String);
  return source && { source, recipe, facts: JSON.parse(facts), code, map: map || undefined };
}

/** Stamps cannot tell this: a process that watches goes on with the compiler that it has loaded. */
export function hasSameCompiler(file: string, { metadataBy }: Facts): boolean {
  if (metadataBy === undefined) return true;
  return metadataBy === (loadPart("compiler").findMetadataCompiler(file)?.id ?? "");
}

function findCompiled(unit: Unit): Compiled | undefined {
  const stored = lastCompiled(unit.file, unit.format);
  if (!stored?.source.equals(unit.source) || stored.recipe !== recipeOf(unit)) return undefined;
  return hasSameCompiler(unit.file, stored.facts) ? stored : undefined;
}

function store(unit: Unit, compiled: Compiled): Compiled {
  const { facts, code, map = "" } = compiled;
  const parts = [unit.source, recipeOf(unit), JSON.stringify(facts), code, map];
  openCache().put([[`${unit.format}\0${unit.file}`, parts]]);
  return compiled;
}

/** What a unit compiles to. */
export function compileNow(unit: Unit): Compiled {
  return findCompiled(unit) ?? asOwnWork(() => store(unit, loadPart("compiler").compile(unit)));
}

/** The same, while others are compiled too. */
export async function compileInTurn(unit: Unit): Promise<Compiled> {
  return findCompiled(unit) ?? store(unit, await loadPart("compiler").compileInTurn(unit));
}
