// TypeScript to JavaScript, with the esbuild settings that tsx uses, so that it behaves the same.

import type { TransformFailure, TransformOptions } from "esbuild";
import manifest from "../../package.json" with { type: "json" };
import { PLACE } from "../protocol/records.ts";
import { fs, path, url } from "../system/node.ts";
import { requireOwn } from "../system/own-files.ts";
import { entryPath, loadEntry, storeEntry } from "./cache.ts";
import type { Format } from "./format.ts";
import type { Tsconfig } from "./tsconfig.ts";

type Esbuild = typeof import("esbuild");

const { readFileSync, statSync } = fs;

/** One file to compile, and all that decides the outcome. */
export interface Unit {
  file: string;
  format: Format;
  tsconfig: Tsconfig;
  /** Coverage reports need the source inside the map. */
  coverage: boolean;
}

function keyOf({ file, format, tsconfig, coverage }: Unit): string {
  return [manifest.version, process.version, file, format, coverage, tsconfig.fingerprint, ""].join(
    "\0",
  );
}

function optionsFor({ file, format, tsconfig, coverage }: Unit, text: string): TransformOptions {
  const options: TransformOptions = {
    target: `node${process.versions.node}`,
    // esbuild would take ".mts" for a request for Node's own rules on default imports.
    sourcefile: file.replace(/\.[cm]ts$/, ".ts"),
    loader: "default",
    format: "esm",
    sourcemap: "external",
    sourcesContent: coverage,
    minifyWhitespace: true,
    keepNames: true,
    tsconfigRaw: tsconfig.settingsFor(file) as TransformOptions["tsconfigRaw"],
  };
  if (format === "module") return options;
  const meta = { dirname: path.dirname(file), filename: file, url: url.pathToFileURL(file).href };
  const usesMeta = !file.endsWith(".cts") && /\bimport\s*\.\s*meta\b/.test(text);
  return {
    ...options,
    format: "cjs",
    platform: "node",
    // A scope of its own, where the file may declare `require` or `__dirname`.
    banner: "(()=>{",
    footer: "})()",
    define: usesMeta ? { "import.meta": JSON.stringify(meta) } : {},
  };
}

function finish(unit: Unit, source: Buffer, { code, map }: { code: string; map: string }): string {
  const payload = JSON.stringify({
    ...JSON.parse(map),
    sources: [url.pathToFileURL(unit.file).href],
  });
  const whole = `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(payload).toString("base64")}`;
  storeEntry(keyOf(unit), source, whole);
  return whole;
}

/** A compile error that shows the user's line, and no frames of the compiler's. */
function explain(error: unknown, file: string, source: Buffer): unknown {
  const [first] = (error as Partial<TransformFailure>).errors ?? [];
  if (!first) return error;
  const { line = 1, column = 0, lineText = "" } = first.location ?? {};
  const place = `${path.relative("", file).replaceAll(path.sep, "/")}:${line}`;
  let text = `${first.text} at ${place}`;
  const topLevelAwait = first.text.startsWith("Top-level await");
  if (source.subarray(0, 4).includes(0)) text += "\nThe file looks like UTF-16; save it as UTF-8.";
  else if (lineText.length < 200)
    text += `\n    ${lineText}\n    ${lineText.slice(0, column).replace(/\S/g, " ")}^`;
  if (topLevelAwait)
    text += '\nThis file is CommonJS. Rename it to .mts, or set "type": "module" in package.json.';
  const failure = Object.assign(new Error(text), {
    name: "TransformError",
    stack: `TransformError: ${text}`,
  });
  Object.defineProperty(failure, PLACE, { value: place });
  return topLevelAwait ? Object.assign(failure, { code: "ERR_REQUIRE_ASYNC_MODULE" }) : failure;
}

/** A file's code, from the cache if that is fresh. */
export function compile(unit: Unit): string {
  const source = readFileSync(unit.file);
  const cached = loadEntry(keyOf(unit), source);
  if (cached !== undefined) return cached;
  try {
    const esbuild = requireOwn<Esbuild>("esbuild");
    const text = source.toString();
    return finish(unit, source, esbuild.transformSync(text, optionsFor(unit, text)));
  } catch (error) {
    throw explain(error, unit.file, source);
  }
}

/** Fills the cache for a file that looks newer than its entry, and then gives the code. */
export async function compileAhead(unit: Unit): Promise<string | undefined> {
  const entry = statSync(entryPath(keyOf(unit)), { throwIfNoEntry: false });
  // A guess will do: the test process checks the entry, and compiles what this missed.
  if (entry && entry.mtimeMs > statSync(unit.file).mtimeMs) return undefined;
  const source = readFileSync(unit.file);
  const esbuild = requireOwn<Esbuild>("esbuild");
  const text = source.toString();
  return finish(unit, source, await esbuild.transform(text, optionsFor(unit, text)));
}
