// `emitDecoratorMetadata`, which esbuild cannot honour. A compiler of the project's own goes first.
import { unlessThrown } from "../../system/attempt.ts";
import { Module } from "../../system/node.ts";
import { requireOwn } from "../../system/own-files.ts";
import type { CompilerOptions } from "../tsconfig/config-file.ts";
import type { Unit } from "./finish.ts";

/** A compiler that can emit metadata. */
export interface MetadataCompiler {
  /** Its name and version. */
  id: string;
  /** A file's text as JavaScript for esbuild, with an inline source map. */
  compile(text: string, unit: Unit): string;
}

function definesFields({ useDefineForClassFields, target = "esnext" }: CompilerOptions): boolean {
  return useDefineForClassFields ?? /^es(next|202[2-9]|20[3-9]\d)$/i.test(target);
}

function withSwc(library: string, text: string, { file, settings }: Unit): string {
  const swc = requireOwn<typeof import("@swc/core")>(library);
  const options = settings.withDecorators;
  const { jsx, jsxFactory, jsxFragmentFactory, jsxImportSource } = options;
  const transform = {
    legacyDecorator: true,
    decoratorMetadata: true,
    useDefineForClassFields: definesFields(options),
    verbatimModuleSyntax: options.verbatimModuleSyntax,
    // If swc left JSX as it is, it would drop the import of the factory.
    react: jsx?.startsWith("react-jsx")
      ? { runtime: "automatic" as const, importSource: jsxImportSource }
      : { pragma: jsxFactory, pragmaFrag: jsxFragmentFactory },
  };
  const parser = { syntax: "typescript", decorators: true, tsx: file.endsWith("x") } as const;
  const jsc = { target: "es2022", parser, transform } as const;
  return swc.transformSync(text, { filename: file, swcrc: false, sourceMaps: "inline", jsc }).code;
}

function withTsc(library: string, text: string, { file, format, settings }: Unit): string {
  const { ModuleKind, transpileModule } = requireOwn<typeof import("typescript5")>(library);
  const options = settings.withDecorators;
  const compilerOptions: Record<string, string | number | boolean | undefined> = {
    target: "es2022",
    // As "esnext", an `import name = require(…)` is dropped. Before 5.4 only "commonjs" keeps it.
    module: ModuleKind.Preserve ?? (format === "module" ? "esnext" : "commonjs"),
    esModuleInterop: options.esModuleInterop ?? true,
    jsx: "preserve",
    jsxFactory: options.jsxFactory,
    jsxFragmentFactory: options.jsxFragmentFactory,
    inlineSourceMap: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    useDefineForClassFields: definesFields(options),
    verbatimModuleSyntax: options.verbatimModuleSyntax,
    strictNullChecks: options.strictNullChecks ?? options.strict,
  };
  const fileName = file.replace(/\.[cm]ts$/, ".ts");
  return transpileModule(text, { fileName, compilerOptions }).outputText;
}

/** @swc/core, or else a TypeScript that has its compiler in JavaScript, as the file would import them. */
export function findMetadataCompiler(file: string): MetadataCompiler | undefined {
  const { resolve } = Module.createRequire(file);
  const versionOf = (name: string): string | undefined =>
    unlessThrown(() => requireOwn<{ version: string }>(resolve(`${name}/package.json`)).version);
  const swc = versionOf("@swc/core");
  if (swc) return { id: `swc ${swc}`, compile: (...job) => withSwc(resolve("@swc/core"), ...job) };
  const tsc = versionOf("typescript");
  if (!tsc || Number.parseInt(tsc, 10) >= 7) return undefined;
  return { id: `typescript ${tsc}`, compile: (...job) => withTsc(resolve("typescript"), ...job) };
}
