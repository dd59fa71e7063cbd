// Which runner a test file is written for, going by what it imports.
import type { OtherRunner } from "../../protocol/other-runners.ts";
import { isScript } from "../../system/file-types.ts";
import { fs } from "../../system/node.ts";

function importsOf(file: string): string[] {
  const text = fs.readFileSync(file, "latin1");
  return Array.from(
    text.matchAll(/(?:from|require\(|import\(?)\s*["']([^"']+)/g),
    (m) => m[1] ?? "",
  );
}

/** Spares tapcheck's own files the walk through their imports. */
const IMPORTS_TAPCHECK = /^[^/*\n]*\b(?:from|require\()\s*["']tapcheck["']/m;

/** What a script and the project's files beneath it import. Undefined if that includes tapcheck. */
export function foreignImports(file: string): Set<string> | undefined {
  try {
    if (!isScript(file) || IMPORTS_TAPCHECK.test(fs.readFileSync(file, "latin1"))) return undefined;
  } catch {
    // Running the file will say what is wrong with it.
    return undefined;
  }
  const imports = new Set(importsOf(file));
  return imports.has("tapcheck") ? undefined : imports;
}

/** The runner that a file uses, if it is one that tapcheck can report from the inside. */
export function runnerOf(file: string, { exec }: { exec?: string[] }): OtherRunner | undefined {
  if (exec) return undefined;
  const imports = foreignImports(file);
  // A tape file may take its mocks from node:test.
  return (["tape", "node:test"] as const).find((runner) => imports?.has(runner));
}
