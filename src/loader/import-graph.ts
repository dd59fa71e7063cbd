// The files that a test file reaches, found with the loader's own resolver and compiler.
import { isScript } from "../system/file-types.ts";
import { findUp, kindOf } from "../system/files.ts";
import { fs, Module, path, url } from "../system/node.ts";
import { isInstalled } from "../system/own-files.ts";
import { startDirectory } from "../system/project.ts";
import type { Request } from "./compile/scan.ts";
import { internalRequire } from "./hooks/internals.ts";
import { ProjectFiles } from "./project-files.ts";
import { type Asker, missingPathIn, Resolver } from "./resolve.ts";
import { Tsconfigs } from "./tsconfig/tsconfigs.ts";

/** What a test file depends on. All paths are real and absolute, and none is in an installed package. */
export interface Reach {
  /** The file itself, the set-up modules, and all that they import. */
  files: Set<string>;
  /** The tsconfig files, with those that they extend, and the package.json files that decide how those load. */
  settings: Set<string>;
  /** Paths at which an import found nothing. Their extension may be left out. */
  missing: Set<string>;
  /** Every specifier, as it is written. */
  specifiers: Set<string>;
  /** False if a file does not compile or an import leads nowhere, so that there may be more. */
  complete: boolean;
  /** Some file imports by a name that it computes, and so may reach any file. */
  computed: boolean;
}

/** The options that decide what an import leads to. */
export interface GraphOptions {
  tsconfig?: string;
  import?: string[];
  conditions?: string[];
}

type EsmResolve = (
  specifier: string,
  context: { parentURL: string; conditions: string[] },
) => { url: string };

let esmResolve: EsmResolve | undefined;

/** Where Node takes a package's name. Only its internal resolver can be asked from any file, under any conditions. */
function resolveByNode(
  specifier: string,
  parent: string,
  asker: Asker,
  conditions: string[],
): string {
  if (asker === "require" && conditions.length === 0)
    return Module.createRequire(parent).resolve(specifier);
  esmResolve ??= internalRequire()<{ defaultResolve: EsmResolve }>(
    "internal/modules/esm/resolve",
  ).defaultResolve;
  const parentURL = url.pathToFileURL(parent).href;
  return url.fileURLToPath(
    esmResolve(specifier, { parentURL, conditions: ["node", asker, "module-sync", ...conditions] })
      .url,
  );
}

/** The real directory of the package that a specifier names, if one is there. */
function packageDirectory(specifier: string, parent: string): string | undefined {
  const name = /^(@[^/]+\/)?[^./#][^/]*/.exec(specifier)?.[0];
  const link = name && findUp(path.dirname(parent), path.join("node_modules", name));
  return link && fs.realpathSync(link);
}

/** Reads imports without running anything. It remembers what it has read, so make one for each look. */
export class ImportGraph {
  readonly files: ProjectFiles;
  readonly #resolver: Resolver;
  readonly #options: GraphOptions;
  readonly #steps = new Map<string, Reach>();

  constructor(options: GraphOptions = {}) {
    const tsconfigs = new Tsconfigs(options.tsconfig && path.resolve(options.tsconfig));
    this.files = new ProjectFiles(tsconfigs);
    this.#resolver = new Resolver(tsconfigs);
    this.#options = options;
  }

  /** The set-up modules that are files of the project's. */
  setUpFiles(): string[] {
    const requests = (this.#options.import ?? []).map(
      (specifier): Request => ({ specifier, kind: "static" }),
    );
    return [...this.follow(path.join(startDirectory, "--import.ts"), requests).files];
  }

  /** All that a test file reaches. It never throws. */
  reach(test: string): Reach {
    const all = emptyReach();
    all.files = new Set([kindOf(test) ? fs.realpathSync(test) : path.resolve(test)]);
    if (isScript(test)) for (const file of this.setUpFiles()) all.files.add(file);
    for (const file of all.files) {
      const step = this.#steps.get(file) ?? this.#step(file);
      this.#steps.set(file, step);
      for (const key of ["files", "settings", "missing", "specifiers"] as const) {
        for (const item of step[key]) all[key].add(item);
      }
      all.complete &&= step.complete;
      all.computed ||= step.computed;
    }
    return all;
  }

  /** Where one file's imports lead. */
  follow(parent: string, requests: Request[]): Reach {
    const step = emptyReach();
    // A set-up module is always imported, even beside a package.json that cannot be read.
    const format = parent.endsWith("--import.ts") ? "module" : this.files.formatOf(parent);
    for (const { specifier, kind } of requests) {
      const name = specifier.replace(/(?<=.)[?#].*/s, "");
      const asker =
        kind === "require" || (kind === "static" && format === "commonjs") ? "require" : "import";
      if (kind !== "mention") step.specifiers.add(specifier);
      if (Module.isBuiltin(name) || /^(tapcheck(\/|$)|(data|https?):)/.test(name)) continue;
      const file = this.#resolver.find(
        kind === "mention" ? path.resolve(path.dirname(parent), name) : name,
        parent,
        asker,
      );
      if (kind === "mention") {
        if (file && isScript(file)) step.files.add(file);
      } else if (file) step.files.add(file);
      else this.#followPackage(name, parent, asker, step);
    }
    for (const file of step.files) if (isInstalled(file)) step.files.delete(file);
    return step;
  }

  #followPackage(name: string, parent: string, asker: Asker, step: Reach): void {
    const directory = packageDirectory(name, parent);
    if (directory && isInstalled(directory)) return;
    if (directory) step.settings.add(path.join(directory, "package.json"));
    try {
      step.files.add(resolveByNode(name, parent, asker, this.#options.conditions ?? []));
    } catch (error) {
      const file = this.#resolver.findAfter(error, name, parent, asker);
      if (file) return void step.files.add(file);
      step.complete = false;
      const missing = name.startsWith(".")
        ? path.resolve(path.dirname(parent), name)
        : missingPathIn(error);
      const linked =
        missing &&
        directory &&
        missing.replace(/.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/, () => directory);
      if (missing) step.missing.add(linked || missing);
    }
  }

  #step(file: string): Reach {
    let step = emptyReach();
    if (!isScript(file)) return step;
    try {
      const { facts } = this.files.load(file);
      step = { ...this.follow(file, facts.requests), computed: facts.computed };
    } catch {
      step.complete = false;
    }
    const { tsconfigs } = this.files;
    const asked = [...tsconfigs.askedAbout(file), tsconfigs.starting];
    // One that cannot be read does not tell what it extends, or where its aliases lead.
    if (asked.some((tsconfig) => tsconfig?.problem !== undefined)) step.complete = false;
    const inputs = asked.flatMap((tsconfig) => tsconfig?.inputs ?? []);
    for (const input of [...inputs, findUp(path.dirname(file), "package.json")]) {
      const real = input && kindOf(input) && fs.realpathSync(input);
      if (real && !isInstalled(real)) step.settings.add(real);
    }
    return step;
  }
}

function emptyReach(): Reach {
  return {
    files: new Set(),
    settings: new Set(),
    missing: new Set(),
    specifiers: new Set(),
    complete: true,
    computed: false,
  };
}
