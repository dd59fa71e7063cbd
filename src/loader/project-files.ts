// The project's files as code: each is compiled once, and comes from the cache after that.
import { unlessThrown } from "../system/attempt.ts";
import { isTypeScript } from "../system/file-types.ts";
import { checksum } from "../system/internals/checksum.ts";
import { ensure } from "../system/maps.ts";
import { path } from "../system/node.ts";
import { ownFile } from "../system/own-files.ts";
import { loadPart } from "../system/parts.ts";
import { startDirectory } from "../system/project.ts";
import { readBytes } from "../system/real-fs.ts";
import { isCodeCached, loadReady, type Ready, storeReady } from "./code-cache.ts";
import type { Compiled, Facts, Unit } from "./compile/compile.ts";
import { compileInTurn, compileNow, hasSameCompiler, lastCompiled } from "./compiled.ts";
import { type Finding, findOut, look } from "./findings.ts";
import { createFormatReader, type Format } from "./format.ts";
import { isOurs } from "./module-names.ts";
import { type Answer, type Proof, ProofChecker, prove } from "./proofs.ts";
import { type Asker, Resolver } from "./resolve.ts";
import { eachStamp, holdsNow, pathIn } from "./stamps.ts";
import type { Tsconfigs } from "./tsconfig/tsconfigs.ts";

/** A module's source, and the map from its code to that, as JSON. */
type Original = { source: Buffer; map?: string };

/** A file that is ready to run. */
export interface Module extends Ready, Proof {
  format: Format;
  facts: Facts;
  /** The tsconfigs of the starting directory under which its proof holds; "" stands for none. */
  starts: string[];
  /** This stays in the cache until a failure or a trace needs it. */
  original(): Original;
  /** Its code is not the file's usual code, and so must not be kept as that. */
  isAltered?: boolean;
}

/**
 * Whether Node must compile a module itself: for coverage, to see the comment that brings a source
 * map, or because code from V8's cache has lost what `import()` needs to know of its caller.
 */
export function needsNode({ isAltered, facts }: Module): boolean {
  return !isCodeCached || Boolean(isAltered || facts.importsLazily || facts.linksMap);
}

function hasSource(module: Module): boolean {
  return unlessThrown(() => checksum(readBytes(module.file))) === module.checksum;
}

/** Gives the code of the project's files, and of any TypeScript, and says where their imports lead. */
export class ProjectFiles {
  readonly tsconfigs: Tsconfigs;
  readonly resolver: Resolver;
  readonly #scope: string;
  readonly #starting: string;
  readonly #readFormat: (file: string) => Format;
  readonly #modules = new Map<string, Module | undefined>();
  #checker = new ProofChecker();
  /** For imports that are not being made yet. What it remembers must not decide one that is. */
  readonly #ahead = new ProofChecker(this.#checker);
  /** Whether the command has just compared the sources, so that their stamps will do. */
  #isExamined = false;

  constructor(tsconfigs: Tsconfigs) {
    this.tsconfigs = tsconfigs;
    this.resolver = new Resolver(tsconfigs);
    this.#scope = `${ownFile("")} ${tsconfigs.only}`;
    this.#starting = tsconfigs.nearestTo(startDirectory) ?? "";
    this.#readFormat = createFormatReader(tsconfigs.keeps);
  }

  /** Begins a test file, for which every stamp is checked anew. The command may have examined its graph. */
  begin(isExamined: boolean): void {
    this.#checker = new ProofChecker(this.#checker);
    this.#isExamined = isExamined;
  }

  /** Whether a file is an ES module or CommonJS. */
  readonly formatOf = (file: string): Format => {
    // What JavaScript is may depend on its source.
    const module = isTypeScript(file) ? this.#withSameSettings(file) : this.#proved(file);
    return module?.format ?? this.#readFormat(file);
  };

  /** Where an import still leads, if a proof says that. */
  answerTo(specifier: string, parent: string, asker: Asker): Answer | undefined {
    const answer = this.#withSameSettings(parent)?.answers[`${asker} ${specifier}`];
    return answer && this.#checker.stands(answer) ? answer : undefined;
  }

  /** What `Resolver.find` does, by a proof if there is one. */
  find(specifier: string, parent: string, asker: Asker, looks?: string[]): string | undefined {
    const answer = this.answerTo(specifier, parent, asker);
    if (!answer) return this.resolver.find(specifier, parent, asker, looks);
    looks?.push(...eachStamp(answer.stamps).map(pathIn));
    return answer.value;
  }

  /** A file's module, as its source is now. Throws if that does not compile. */
  load(file: string, format?: Format): Module {
    const module = this.#proved(file);
    if (module && (!format || module.format === format)) return module;
    const unit = this.#unit(file, format);
    return this.#add(unit, compileNow(unit.value));
  }

  /** The same, without blocking while it compiles. */
  async loadInTurn(file: string): Promise<Module> {
    const module = this.#proved(file);
    if (module) return module;
    if (isTypeScript(file) && !lastCompiled(file, this.#readFormat(file)))
      loadPart("compiler").startCompiler();
    const unit = this.#unit(file);
    return this.#add(unit, await compileInTurn(unit.value));
  }

  /** Frees what is kept of a file that will not be loaded again. */
  forget(file: string): void {
    this.#modules.delete(file);
  }

  #withSameSettings(file: string): Module | undefined {
    const module = ensure(this.#modules, file, this.#read);
    return module && this.#checker.holds(module.settings) ? module : undefined;
  }

  /** A file's module, if it has a proof that holds at this very moment. */
  #proved(file: string): Module | undefined {
    const module = this.#withSameSettings(file);
    return module && holdsNow(module.stamp) ? module : undefined;
  }

  readonly #read = (file: string): Module | undefined => {
    const module = this.tsconfigs.keeps && isOurs(file) ? loadReady<Module>(file) : undefined;
    if (module?.scope !== this.#scope || !module.starts.includes(this.#starting)) return undefined;
    let original: Original | undefined;
    module.original = () => (original ??= this.#findOriginal(module));
    if (this.#isExamined) return module;
    // Not all file systems keep a change time. And a proof that has lost an answer is worth renewing.
    const isWhole = Object.values(module.answers).every((answer) => this.#ahead.stands(answer));
    return isWhole && hasSource(module) && hasSameCompiler(file, module.facts) ? module : undefined;
  };

  #unit(file: string, wanted?: Format): Finding<Unit> {
    return findOut(() => {
      look(file);
      const [source, own] = [readBytes(file), this.#readFormat(file)];
      const format = wanted ?? own;
      const settings = this.tsconfigs.settingsOf(file);
      return { file, format, source, settings, converted: format !== own };
    });
  }

  /** No other version of a file may pass for the one that ran. */
  #findOriginal(module: Module): Original {
    const stored = lastCompiled(module.file, module.format);
    if (stored && checksum(stored.source) === module.checksum) return stored;
    if (!hasSource(module)) return { source: Buffer.of() };
    const unit = this.#unit(module.file, module.format).value;
    return { source: unit.source, map: compileNow(unit).map };
  }

  #add(unit: Finding<Unit>, { code, facts, map }: Compiled): Module {
    const { file, format, source, converted } = unit.value;
    const proof = prove(unit, facts, this.resolver);
    const original = (): Original => ({ source, map });
    // The starting tsconfig adds nothing to a file that it is nearest to. A fork may well have none.
    const isNearest = this.tsconfigs.nearestTo(path.dirname(file)) === this.#starting;
    const starts = isNearest ? [this.#starting, ""] : [this.#starting];
    const module = { scope: this.#scope, starts, file, format, facts, ...proof, code, original };
    if (converted) return { ...module, isAltered: true };
    storeReady(module);
    this.#modules.set(file, module);
    return module;
  }
}
