// TypeScript to JavaScript. The settings are those of tsx, so that a test behaves the same under it.

import type { TransformFailure, TransformOptions } from "esbuild";
import { META_VARIABLE } from "../../syntax/origins.ts";
import type { Format } from "../format.ts";
import { placeError } from "../load-errors.ts";
import type { CompilerOptions } from "../tsconfig/config-file.ts";

/** esbuild's options for one file. */
export function esbuildOptions(
  file: string,
  format: Format,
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
  return {
    ...options,
    format: "cjs",
    // For Node, esbuild would add a list of the exports, in which a name such as `let` is an error.
    platform: "neutral",
    // A scope of its own, where the file may declare `require` or `__dirname`.
    banner: "(()=>{",
    footer: "})()",
    define: file.endsWith(".cts") ? {} : { "import.meta": META_VARIABLE },
  };
}

/** A compile error that shows the user's line, and no frames of the compiler's. */
export function explainCompileError(error: unknown, file: string, source: Buffer): unknown {
  const [first] = (error as Partial<TransformFailure>).errors ?? [];
  if (!first) return error;
  const { line = 1, column = 0, lineText = "" } = first.location ?? {};
  const isUtf16 = source.subarray(0, 4).includes(0);
  const topLevelAwait = first.text.startsWith("Top-level await");
  const failure = Object.defineProperty(new Error(first.text), "name", { value: "TransformError" });
  placeError(failure, file, { line, column, text: isUtf16 ? "" : lineText });
  if (isUtf16) failure.message += "\nThe file looks like UTF-16; save it as UTF-8.";
  if (topLevelAwait)
    failure.message +=
      '\nThis file is CommonJS. Rename it to .mts, or set "type": "module" in package.json.';
  failure.stack = `TransformError: ${failure.message}`;
  return topLevelAwait ? Object.assign(failure, { code: "ERR_REQUIRE_ASYNC_MODULE" }) : failure;
}
