// `emitDecoratorMetadata`, which esbuild cannot honour. A compiler of the project's own goes first.
import { Module } from "../../system/node.ts";
import { requireOwn } from "../../system/own-files.ts";
import type { Format } from "../format.ts";
import type { CompilerOptions } from "../tsconfig/config-file.ts";

/** A compiler that can emit metadata. */
export interface MetadataCompiler {
  /** Its name and version. */
  id: string;
  /** TypeScript to JavaScript, with its modules and JSX as they were, and an inline source map. */
  compile(text: string, file: string, options: CompilerOptions, format: Format): string;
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

function withSwc(swc: Swc, text: string, file: string, options: CompilerOptions): string {
  const transform = {
    legacyDecorator: true,
    decoratorMetadata: true,
    useDefineForClassFields: definesFields(options),
    verbatimModuleSyntax: options.verbatimModuleSyntax ?? false,
    react: { runtime: "preserve" },
  };
  const parser = { syntax: "typescript", decorators: true, tsx: file.endsWith("x") };
  const jsc = {
    target: "es2022",
    parser,
    transform: parser.tsx ? transform : { ...transform, react: undefined },
  };
  return swc.transformSync(text, { filename: file, swcrc: false, sourceMaps: "inline", jsc }).code;
}

function withTypeScript(
  typescript: TypeScript,
  text: string,
  file: string,
  options: CompilerOptions,
  format: Format,
): string {
  const compilerOptions = {
    target: "es2022",
    // As "esnext", an `import name = require(…)` would be dropped. Before 5.4 only CommonJS keeps it.
    module: typescript.ModuleKind.Preserve
      ? "preserve"
      : format === "module"
        ? "esnext"
        : "commonjs",
    esModuleInterop: options.esModuleInterop ?? true,
    jsx: "preserve",
    inlineSourceMap: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    useDefineForClassFields: definesFields(options),
    verbatimModuleSyntax: options.verbatimModuleSyntax,
    strictNullChecks: options.strictNullChecks ?? options.strict,
  };
  return typescript.transpileModule(text, {
    fileName: file.replace(/\.[cm]ts$/, ".ts"),
    compilerOptions,
  }).outputText;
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
  if (swc)
    return {
      id: `swc ${swc}`,
      compile: (text, name, options) =>
        withSwc(requireOwn(resolve("@swc/core")), text, name, options),
    };
  const typescript = versionOf("typescript");
  if (!typescript || Number.parseInt(typescript, 10) >= 7) return undefined;
  return {
    id: `typescript ${typescript}`,
    compile: (...args) => withTypeScript(requireOwn(resolve("typescript")), ...args),
  };
}
