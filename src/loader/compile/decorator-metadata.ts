// `emitDecoratorMetadata`, which esbuild cannot honour. A compiler of the project's own goes first.
import { Module } from "../../system/node.ts";
import { requireOwn } from "../../system/own-files.ts";
import type { Format } from "../format.ts";
import type { CompilerOptions } from "../tsconfig/config-file.ts";

/** One file to compile. */
interface Job {
  text: string;
  file: string;
  format: Format;
  options: CompilerOptions;
}

/** A compiler that can emit metadata. */
export interface MetadataCompiler {
  /** Its name and version. */
  id: string;
  /** TypeScript to JavaScript for esbuild, with an inline source map. */
  compile(job: Job): string;
}

interface Swc {
  transformSync(text: string, options: object): { code: string };
}

interface TypeScript {
  ModuleKind: { Preserve?: number };
  transpileModule(text: string, options: object): { outputText: string };
}

function definesFields({ useDefineForClassFields, target = "esnext" }: CompilerOptions): boolean {
  return useDefineForClassFields ?? /^es(next|202[2-9]|20[3-9]\d)$/i.test(target);
}

function withSwc(library: string, { text, file, options }: Job): string {
  const swc = requireOwn<Swc>(library);
  const { jsx, jsxFactory, jsxFragmentFactory, jsxImportSource } = options;
  const transform = {
    legacyDecorator: true,
    decoratorMetadata: true,
    useDefineForClassFields: definesFields(options),
    verbatimModuleSyntax: options.verbatimModuleSyntax,
    // If swc left JSX as it is, it would drop the import of the factory.
    react: jsx?.startsWith("react-jsx")
      ? { runtime: "automatic", importSource: jsxImportSource }
      : { pragma: jsxFactory, pragmaFrag: jsxFragmentFactory },
  };
  const parser = { syntax: "typescript", decorators: true, tsx: file.endsWith("x") };
  const jsc = { target: "es2022", parser, transform };
  return swc.transformSync(text, { filename: file, swcrc: false, sourceMaps: "inline", jsc }).code;
}

function withTypeScript(library: string, { text, file, format, options }: Job): string {
  const { ModuleKind, transpileModule } = requireOwn<TypeScript>(library);
  const compilerOptions = {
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
  const versionOf = (name: string): string | undefined => {
    try {
      return requireOwn<{ version: string }>(resolve(`${name}/package.json`)).version;
    } catch {
      return undefined;
    }
  };
  const swc = versionOf("@swc/core");
  if (swc) return { id: `swc ${swc}`, compile: (job) => withSwc(resolve("@swc/core"), job) };
  const tsc = versionOf("typescript");
  if (!tsc || Number.parseInt(tsc, 10) >= 7) return undefined;
  return { id: `typescript ${tsc}`, compile: (job) => withTypeScript(resolve("typescript"), job) };
}
