// Compiles a test file and what it imports before its process starts, so that one esbuild serves all.
import fs from "node:fs";
import path from "node:path";
import { compileAhead } from "../../loader/compile.ts";
import { createFormatReader } from "../../loader/format.ts";
import { resolve } from "../../loader/resolve.ts";
import { importedNames, withoutMap } from "../../loader/syntax.ts";
import { readTsconfig } from "../../loader/tsconfig.ts";
import { isTypeScript } from "../../system/file-types.ts";

/** Gives a function that warms the cache for a file. It never fails: the test process will say why. */
export function createPrecompiler(coverage: boolean): (file: string) => Promise<void> {
  const tsconfig = readTsconfig();
  const formatOf = createFormatReader();
  const started = new Map<string, Promise<string[]>>();

  const compileOne = async (file: string): Promise<string[]> => {
    try {
      const real = fs.realpathSync.native(file);
      const code = await compileAhead({ file: real, format: formatOf(real), tsconfig, coverage });
      const targets = importedNames(withoutMap(code ?? "")).map((name) =>
        resolve(name, real, tsconfig),
      );
      return targets.filter(
        (target): target is string => typeof target === "string" && path.isAbsolute(target),
      );
    } catch {
      return [];
    }
  };

  const visit = async (file: string, seen: Set<string>): Promise<void> => {
    if (seen.has(file) || !isTypeScript(file)) return;
    seen.add(file);
    const imports = started.get(file) ?? compileOne(file);
    started.set(file, imports);
    await Promise.all((await imports).map((next) => visit(next, seen)));
  };
  return (file) => visit(path.resolve(file), new Set());
}
