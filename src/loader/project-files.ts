// The project's files as code: each is compiled once, and comes from the cache after that.

import { isTypeScript } from "../system/file-types.ts";
import { kindOf, readBytes } from "../system/files.ts";
import { checksum } from "../system/internals/checksum.ts";
import { asOwnWork } from "../system/own-files.ts";
import { loadPart, type Parts } from "../system/parts.ts";
import { loadParts, storeEntry } from "./cache.ts";
import { decodeCode, type Ready } from "./code-cache.ts";
import type * as Compile from "./compile/compile.ts";
import { createFormatReader, type Format } from "./format.ts";
import { type Proved, ProvedGraph } from "./proofs.ts";
import type { Choice, Tsconfigs } from "./tsconfig/tsconfigs.ts";

/** A file that is ready to run. */
export interface Module {
  file: string;
  format: Format;
  source: Buffer;
  code: string;
  facts: Compile.Facts;
  /** Its source map as JSON, which is read only when it is asked for. */
  map(): string | undefined;
  /** Set if it came with the command's proof. */
  ready?: Ready;
}

/** The compiler is a bundle of its own, which a run with a warm cache never loads. */
export function compiler(): Parts["compiler"] {
  return loadPart("compiler");
}

/** The key of a compiled file, whose parts are its source, its facts and tsconfig, its code and its map. */
function keyOf(file: string, format: Format): string {
  return `${format}\0${file}`;
}

function textOf(map: Buffer | undefined): string | undefined {
  return map?.toString() || undefined;
}

/** Gives the code of the project's files, and of any TypeScript. */
export class ProjectFiles {
  readonly tsconfigs: Tsconfigs;
  readonly proved: ProvedGraph = new ProvedGraph();
  readonly #readFormat: (file: string) => Format;
  readonly #modules = { module: new Map<string, Module>(), commonjs: new Map<string, Module>() };
  readonly #listeners: ((module: Module) => void)[] = [];

  constructor(tsconfigs: Tsconfigs) {
    this.tsconfigs = tsconfigs;
    this.#readFormat = createFormatReader(tsconfigs.keeps);
  }

  /** Whether a file is an ES module or CommonJS. */
  readonly formatOf = (file: string): Format => {
    // What JavaScript is may depend on its source.
    const proved = isTypeScript(file) ? this.proved.get(file) : this.proved.getUnchanged(file);
    return proved?.proof.format ?? this.#readFormat(file);
  };

  /** A file's module, as its source is now. Throws if that does not compile. */
  load(file: string, format = this.formatOf(file)): Module {
    const proved = this.proved.getUnchanged(file);
    if (proved?.proof.format === format) return this.#fromProof(file, proved);
    const source = readBytes(file);
    return this.#known(file, format, source) ?? this.#compileAndStore(file, format, source);
  }

  /** The same, without blocking while it compiles. */
  async loadInTurn(file: string, format = this.formatOf(file)): Promise<Module> {
    const source = readBytes(file);
    const known = this.#known(file, format, source);
    if (known) return known;
    if (isTypeScript(file)) compiler().startCompiler();
    const unit = this.#unit(file, format, source);
    return this.#store(unit, await compiler().compileInTurn(unit));
  }

  /** The module that a file was last loaded as. */
  lastLoaded(file: string): Module | undefined {
    return this.#modules.module.get(file) ?? this.#modules.commonjs.get(file);
  }

  /** The modules that have been loaded. */
  loaded(): Module[] {
    return [...this.#modules.module.values(), ...this.#modules.commonjs.values()];
  }

  /** Tells a listener of each module that has been loaded, and of each later one before it runs. */
  watch(listener: (module: Module) => void): void {
    for (const module of this.loaded()) listener(module);
    this.#listeners.push(listener);
  }

  /** Frees what is kept of a file that will not be loaded again. */
  forget(file: string): void {
    for (const modules of Object.values(this.#modules)) modules.delete(file);
    this.proved.forget(file);
  }

  #compileAndStore(file: string, format: Format, source: Buffer): Module {
    const unit = asOwnWork(() => this.#unit(file, format, source));
    const compiled = asOwnWork(() => compiler().compile(unit));
    return this.#store(unit, compiled);
  }

  #unit(file: string, format: Format, source: Buffer): Compile.Unit {
    const converted = format !== this.formatOf(file);
    return { file, format, source, converted, settings: this.tsconfigs.settingsOf(file) };
  }

  /** The source and the map stay in the cache until a failure or a trace needs them. */
  #fromProof(file: string, { proof, ready }: Proved): Module {
    const { format, facts } = proof;
    const loaded = this.#modules[format].get(file);
    if (loaded?.ready === ready) return loaded;
    let rest: Pick<Module, "source" | "map"> | undefined;
    const readRest = (): NonNullable<typeof rest> =>
      (rest ??= this.#sourceAndMap(file, format, proof.source));
    return this.#keep({
      file,
      format,
      facts,
      ready,
      code: ready.code,
      get source() {
        return readRest().source;
      },
      map: () => readRest().map(),
    });
  }

  /** Those of the version of a file that has this checksum. No other may pass for the one that ran. */
  #sourceAndMap(file: string, format: Format, sum: number): Pick<Module, "source" | "map"> {
    const [stored, , , map] = loadParts(keyOf(file, format)) ?? [];
    if (stored && checksum(stored) === sum) return { source: stored, map: () => textOf(map) };
    const source = kindOf(file) === "file" ? readBytes(file) : undefined;
    if (!source || checksum(source) !== sum) return { source: Buffer.of(), map: () => undefined };
    return this.#compileAndStore(file, format, source);
  }

  #known(file: string, format: Format, source: Buffer): Module | undefined {
    const loaded = this.#modules[format].get(file);
    if (!loaded?.ready && loaded?.source.equals(source)) return loaded;
    const [stored, described, code, map] = loadParts(keyOf(file, format)) ?? [];
    if (!stored?.equals(source) || !described || !code) return undefined;
    const [facts, choice, converted]: [Compile.Facts, Choice, boolean] = JSON.parse(
      described.toString(),
    );
    if (converted !== (format !== this.formatOf(file))) return undefined;
    if (!this.tsconfigs.confirm(file, choice)) return undefined;
    if (
      facts.metadataBy !== undefined &&
      facts.metadataBy !== (compiler().findMetadataCompiler(file)?.id ?? "")
    )
      return undefined;
    return this.#keep({
      file,
      format,
      source,
      code: decodeCode(code),
      facts,
      map: () => textOf(map),
    });
  }

  #store(
    { file, format, source, converted }: Compile.Unit,
    { code, map, facts }: Compile.Compiled,
  ): Module {
    const described = JSON.stringify([facts, this.tsconfigs.choose(file), converted]);
    storeEntry(keyOf(file, format), [source, described, code, map ?? ""]);
    return this.#keep({ file, format, source, code, facts, map: () => map });
  }

  #keep(module: Module): Module {
    this.#modules[module.format].set(module.file, module);
    for (const listener of this.#listeners) listener(module);
    return module;
  }
}
