// The one walk of imports. It reads them with the loader's own resolver and compiler, and runs nothing.
import type { Request } from "../syntax/facts.ts";
import { unlessThrown } from "../system/attempt.ts";
import { isScript } from "../system/file-types.ts";
import { kindOf, realPath } from "../system/files.ts";
import { resolveUnder } from "../system/internals/esm-resolver.ts";
import { ensure, remembering } from "../system/maps.ts";
import { Module, path } from "../system/node.ts";
import { isInstalled } from "../system/own-files.ts";
import { loadPart } from "../system/parts.ts";
import { pathOf } from "../system/paths.ts";
import { startDirectory } from "../system/project.ts";
import { readBytes } from "../system/real-fs.ts";
import { isAsset } from "./assets.ts";
import type { Facts } from "./compile/compile.ts";
import { ProjectFiles } from "./project-files.ts";
import { type Asker, askerOf, findPackage } from "./resolve.ts";
import { Tsconfigs } from "./tsconfig/tsconfigs.ts";

/** One import, and where it leads. */
export interface Link extends Request {
  asker: Asker;
  /**
   * A `module` is a script or JSON of the project's, and an `asset` is any other of its files.
   * `node` is one of Node's modules, or a URL.
   */
  leadsTo: "module" | "asset" | "package" | "tapcheck" | "node" | "nothing";
  /** The real path of a module or an asset. */
  file?: string;
}

/** What one file imports. */
export interface Step {
  links: Link[];
  /** The paths, with or without a file, at which a change could make an import lead elsewhere. */
  looks: string[];
}

/** The options that decide what an import leads to. */
export interface GraphOptions {
  tsconfig?: string;
  import?: string[];
  conditions?: string[];
  nodeArg?: string[];
  cache?: boolean;
}

/** The imagined file that imports the set-up modules. It is the root of a walk through them. */
export const SET_UP: string = path.join(startDirectory, "--import.ts");

/** Where a walk from a test file starts: at its real path, or nowhere if the file is gone. */
export function rootsOf(test: string): string[] {
  return kindOf(test) ? [realPath(test)] : [];
}

/** The conditions that a test process gets, from our option and from Node's own. */
function conditionsOf({ conditions = [], nodeArg = [] }: GraphOptions): string[] {
  const flags = [process.env.NODE_OPTIONS, ...nodeArg].join(" ");
  const found = flags.matchAll(/(?:^|\s)(?:--conditions[= ]|-C )"?([^\s"]+)/g);
  return [...conditions, ...Array.from(found, ([, name = ""]) => name)];
}

/** Reads imports. It remembers what it has read, so make one for each look. */
export class ImportGraph {
  readonly files: ProjectFiles;
  readonly #options: GraphOptions;
  /** Its `files` are those of a loader, which will need their code. */
  readonly #isLent: boolean;
  readonly #packages = new Map<string, string | undefined>();
  readonly #facts = new Map<string, Facts | undefined>();

  /** A test process passes the `files` of its loader. */
  constructor(options: GraphOptions = {}, files?: ProjectFiles) {
    const only = options.tsconfig && path.resolve(options.tsconfig);
    this.files = files ?? new ProjectFiles(new Tsconfigs(only, options.cache));
    this.#isLent = files !== undefined;
    this.#options = options;
  }

  /**
   * The roots, then the modules that they import, and so on, each once. A level is given before its
   * files are read, so that the caller may compile them together, or stop. Roots are real paths.
   */
  *levels(
    roots: string[],
    follows: (link: Link, from: string) => boolean = (link) => link.kind !== "mention",
  ): Generator<string[]> {
    const seen = new Set(roots);
    for (let level = [...seen]; level.length > 0; ) {
      yield level;
      const next: string[] = [];
      for (const from of level) {
        for (const link of this.step(from).links) {
          const { file, leadsTo } = link;
          if (!file || leadsTo !== "module" || seen.has(file) || !follows(link, from)) continue;
          seen.add(file);
          next.push(file);
        }
      }
      level = next;
    }
  }

  /** What is known of a script. Undefined if it does not compile, which running it will report. */
  factsOf(file: string): Facts | undefined {
    return ensure(this.#facts, file, () => unlessThrown(() => this.#readFacts(file)));
  }

  /** Reads a script's imports while others are compiled too. */
  async readInTurn(file: string): Promise<void> {
    const module = await this.files.loadInTurn(file).catch(() => undefined);
    this.#facts.set(file, module?.facts);
    this.step(file);
  }

  /** Where one file's imports lead. It never throws. */
  readonly step = remembering((file: string): Step => {
    const requests =
      file === SET_UP
        ? this.#options.import?.map((specifier): Request => ({ specifier, kind: "static" }))
        : this.factsOf(file)?.requests;
    // A set-up module is always imported, even beside a package.json that cannot be read.
    const format = file === SET_UP || !requests ? "module" : this.files.formatOf(file);
    const looks: string[] = [];
    const links = (requests ?? []).map((request): Link => {
      const asking = { ...request, asker: askerOf(request.kind, format) };
      // A mention may well be of a file that the test writes, so its looks do not count.
      const heard = request.kind === "mention" ? [] : looks;
      // It throws if a package.json on the way cannot be read.
      const place = unlessThrown(() => this.#locate(asking, file, heard));
      return { ...asking, leadsTo: "nothing", ...place };
    });
    if (!this.#isLent) this.files.forget(file);
    return { links, looks };
  });

  /** The set-up modules that are files of the project's. */
  setUpFiles(): string[] {
    return this.step(SET_UP).links.flatMap(({ file }) => file ?? []);
  }

  /** The real path for a package's name or a `#name`, be it installed or not. Undefined if there is none. */
  byNode(
    { specifier, asker }: Pick<Link, "specifier" | "asker">,
    parent: string,
    conditions = conditionsOf(this.#options),
    looks?: string[],
  ): string | undefined {
    try {
      if (asker === "require" && conditions.length === 0)
        return Module.createRequire(parent).resolve(specifier);
      return resolveUnder(["node", asker, "module-sync", ...conditions], specifier, parent);
    } catch (error) {
      return this.files.resolver.findAfter(error, specifier, parent, looks);
    }
  }

  #readFacts(file: string): Facts | undefined {
    const { files } = this;
    if (!isScript(file)) return undefined;
    if (files.tsconfigs.keeps) return files.load(file).facts;
    const [format, settings] = [files.formatOf(file), files.tsconfigs.settingsOf(file)];
    const unit = { file, format, source: readBytes(file), settings, converted: false };
    return loadPart("compiler").compile(unit).facts;
  }

  #locate(
    { specifier, kind, asker }: Request & { asker: Asker },
    parent: string,
    looks: string[],
  ): Pick<Link, "leadsTo" | "file"> {
    if (/^tapcheck(\/|$)/.test(specifier)) return { leadsTo: "tapcheck" };
    if (/^(node|data|https?):/.test(specifier)) return { leadsTo: "node" };
    const [, written = "", query = ""] = /^(.[^?#]*)(.*)$/s.exec(specifier) ?? [];
    const name = pathOf(written);
    // A loader would go by what it saw now when the import is made, which may be much later.
    const finder = this.#isLent ? this.files.resolver : this.files;
    let file = finder.find(name, parent, asker, looks);
    // A worker's URL is relative even with no dot before it.
    if (kind === "mention")
      file ??= finder.find(path.resolve(path.dirname(parent), name), parent, asker);
    if (file === undefined) {
      if (Module.isBuiltin(name)) return { leadsTo: "node" };
      if (kind === "mention" && /^[./]/.test(name)) return { leadsTo: "nothing" };
      const directory = ensure(this.#packages, `${path.dirname(parent)}\0${name}`, () => {
        const link = findPackage(name, parent)?.directory;
        return link && realPath(link);
      });
      if (directory && isInstalled(directory)) return { leadsTo: "package" };
      if (directory) looks.push(path.join(directory, "package.json"));
      file = this.byNode({ specifier: name, asker }, parent, undefined, looks);
    }
    if (file === undefined) return { leadsTo: "nothing" };
    if (Module.isBuiltin(file)) return { leadsTo: "node" };
    if (isInstalled(file)) return { leadsTo: "package" };
    return { leadsTo: isAsset(file, query) ? "asset" : "module", file };
  }
}
