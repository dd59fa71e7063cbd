// TypeScript to JavaScript. The settings are those of tsx, so that a test behaves the same under it.
import type { TransformFailure, TransformOptions } from "esbuild";
import { PLACE } from "../../protocol/records.ts";
import { path, url } from "../../system/node.ts";
import { displayPath } from "../../system/paths.ts";
import type { Format } from "../format.ts";
import type { CompilerOptions } from "../tsconfig/config-file.ts";

/** esbuild's options for one file. */
export function esbuildOptions(
  file: string,
  format: Format,
  text: string,
  compilerOptions: CompilerOptions,
): TransformOptions {
  const options: TransformOptions = {
    target: `node${process.versions.node}`,
    // esbuild would take ".mts" for a request for Node's own rules on default imports.
    sourcefile: file.replace(/\.[cm]ts$/, ".ts"),
    loader: "default",
    format: "esm",
    sourcemap: "external",
    sourcesContent: false,
    minifyWhitespace: true,
    keepNames: true,
    tsconfigRaw: { compilerOptions } as TransformOptions["tsconfigRaw"],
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

/** A compile error that shows the user's line, and no frames of the compiler's. */
export function explainCompileError(error: unknown, file: string, source: Buffer): unknown {
  const [first] = (error as Partial<TransformFailure>).errors ?? [];
  if (!first) return error;
  const { line = 1, column = 0, lineText = "" } = first.location ?? {};
  const place = `${displayPath(file)}:${line}`;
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
