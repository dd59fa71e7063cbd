// The project's files as code: each is compiled once, and comes from the cache after that.

import manifest from "../../package.json" with { type: "json" };
import { isTypeScript } from "../system/file-types.ts";
import { readBytes } from "../system/files.ts";
import { fs } from "../system/node.ts";
import { asOwnWork, ownFile } from "../system/own-files.ts";
import { loadPart } from "../system/parts.ts";
import { loadEntry, storeEntry } from "./cache.ts";
import type * as Compile from "./compile/compile.ts";
import type * as Metadata from "./compile/decorator-metadata.ts";
import { createFormatReader, type Format } from "./format.ts";
import type { Choice, Tsconfigs } from "./tsconfig/tsconfigs.ts";
import { stampOf } from "./unchanged-files.ts";

/** A file that is ready to run. */
export interface Module {
  file: string;
  format: Format;
  source: Buffer;
  code: string;
  facts: Compile.Facts;
  /** Its source map as JSON, which is read only when it is asked for. */
  map(): string | undefined;
}

/** The parts of a cache entry. */
const [SOURCE, FACTS, CODE, MAP] = [0, 1, 2, 3];
const { statSync } = fs;

/** The compiler is a bundle of its own, which a run with a warm cache never loads. */
export function compiler(): typeof Compile & typeof Metadata {
  return loadPart("compiler");
}

/** Two builds of one version, such as installs from git, must not share code. */
let build: string | undefined;

function keyOf(file: string, format: Format): string {
  build ??= ["compiler.cjs", "rewrite.cjs"]
    .map((name) => statSync(ownFile(name), { throwIfNoEntry: false })?.size)
    .join();
  return `${manifest.version}\0${build}\0${process.version}\0${format}\0${file}`;
}

/** Gives the code of the project's files, and of any TypeScript. */
export class ProjectFiles {
  readonly tsconfigs: Tsconfigs;
  readonly formatOf: (file: string) => Format = createFormatReader();
  readonly #modules = { module: new Map<string, Module>(), commonjs: new Map<string, Module>() };

  readonly #stamps = new WeakMap<Module, string>();

  constructor(tsconfigs: Tsconfigs) {
    this.tsconfigs = tsconfigs;
  }

  /** A file's module, as its source is now. Throws if that does not compile. */
  load(file: string, format = this.formatOf(file)): Module {
    const source = readBytes(file);
    return (
      this.#known(file, format, source) ??
      this.#store(file, format, source, this.#compile(file, format, source))
    );
  }

  /** The same, for a process that loads a file many times. From the second time, it need not read it. */
  loadAgain(file: string, format: Format): Module {
    const loaded = this.#modules[format].get(file);
    const stamp = loaded && stampOf(file);
    if (loaded && stamp && this.#stamps.get(loaded) === stamp) return loaded;
    const module = this.load(file, format);
    if (stamp) this.#stamps.set(module, stamp);
    return module;
  }

  /** The same, without blocking while it compiles. */
  async loadInTurn(file: string, format = this.formatOf(file)): Promise<Module> {
    const source = readBytes(file);
    const known = this.#known(file, format, source);
    if (known) return known;
    if (isTypeScript(file)) compiler().startCompiler();
    return this.#store(
      file,
      format,
      source,
      await compiler().compileInTurn(this.#unit(file, format, source)),
    );
  }

  /** A file's module, if that needs no compiling. */
  cached(file: string): Module | undefined {
    return this.#known(file, this.formatOf(file), readBytes(file));
  }

  /** The module that a file was last loaded as. */
  lastLoaded(file: string): Module | undefined {
    return this.#modules.module.get(file) ?? this.#modules.commonjs.get(file);
  }

  /** Whether any module that has been loaded passes a test. */
  someLoaded(test: (module: Module) => boolean): boolean {
    return Object.values(this.#modules).some((modules) => [...modules.values()].some(test));
  }

  /** Frees what is kept of a file that will not be loaded again. */
  forget(file: string): void {
    for (const modules of Object.values(this.#modules)) modules.delete(file);
  }

  #compile(file: string, format: Format, source: Buffer): Compile.Compiled {
    return asOwnWork(() => compiler().compile(this.#unit(file, format, source)));
  }

  #unit(file: string, format: Format, source: Buffer): Compile.Unit {
    const converted = format !== this.formatOf(file);
    return { file, format, source, converted, settings: this.tsconfigs.settingsOf(file) };
  }

  #known(file: string, format: Format, source: Buffer): Module | undefined {
    const loaded = this.#modules[format].get(file);
    if (loaded?.source.equals(source)) return loaded;
    const entry = loadEntry(keyOf(file, format), 4);
    const [described, code] = entry?.matches(SOURCE, source)
      ? [entry.part(FACTS), entry.part(CODE)]
      : [];
    if (!entry || !described || !code) return undefined;
    const [facts, choice]: [Compile.Facts, Choice] = JSON.parse(described.toString());
    if (!this.tsconfigs.confirm(file, choice)) return undefined;
    if (
      facts.metadataBy !== undefined &&
      facts.metadataBy !== (compiler().findMetadataCompiler(file)?.id ?? "")
    )
      return undefined;
    const map = (): string | undefined => {
      const stored = entry.part(MAP);
      return stored ? stored.toString() || undefined : this.#compile(file, format, source).map;
    };
    return this.#keep({ file, format, source, code: code.toString(), facts, map });
  }

  #store(
    file: string,
    format: Format,
    source: Buffer,
    { code, map, facts }: Compile.Compiled,
  ): Module {
    const described = JSON.stringify([facts, this.tsconfigs.choose(file)]);
    storeEntry(keyOf(file, format), [source, described, code, map ?? ""]);
    return this.#keep({ file, format, source, code, facts, map: () => map });
  }

  #keep(module: Module): Module {
    this.#modules[module.format].set(module.file, module);
    return module;
  }
}
