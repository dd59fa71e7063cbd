// Once for a run, the command makes sure that each module of the project has a proof: its code, its
// resolved imports, and the stamps of all that they rest on. A test process then needs no source,
// no tsconfig and no search. It only checks the stamps, as a test or a set-up module may write files.
import { fs } from "../system/node.ts";
import { ownFile } from "../system/own-files.ts";
import { startDirectory } from "../system/project.ts";
import { loadReady, type Ready } from "./code-cache.ts";
import type { Facts } from "./compile/compile.ts";
import type { Format } from "./format.ts";
import { type Asker, ownEntry, type Resolver } from "./resolve.ts";
import { type StampList, Stamps, stampOf } from "./stamps.ts";

/** Holds, as JSON, the roots of the graph that the command has proved for a test file in this run. */
export const PROVED_VARIABLE = "TAPCHECK_PROVED";

/** What the command has found out about one module. */
export interface Proof {
  /** That of `scopeOf`. Another run, with other options, may be using the same cache. */
  scope: string;
  format: Format;
  facts: Facts;
  stamp: string;
  /** The checksum of the source, by which that is found again when a failure quotes it. */
  source: number;
  /** The tsconfig and package.json files that decided, and the places where a nearer one would. */
  settings: StampList;
  /** For a later run, which also asks about settings further up. */
  above: number;
  /** For each import its asker and specifier, the file or "" where Node is to say, and what else was looked at. */
  links: string[];
  /** The modules that it leads to by Node's rules, such as a workspace package's. */
  beyond: string[];
}

/** A module that is ready to run, and its proof. */
export interface Proved {
  proof: Proof;
  ready: Ready;
}

const { existsSync } = fs;

/** What a proof has for an import: the file that a path, an alias or a name of tapcheck's leads to, or else "". */
export function findFile(
  resolver: Resolver,
  specifier: string,
  parent: string,
  asker: Asker,
): string {
  const extension = asker === "import" ? ".js" : ".cjs";
  return resolver.find(specifier, parent, asker) ?? ownEntry(specifier, parent, extension) ?? "";
}

/** What a proof depends on beside files. */
export function scopeOf(tsconfig: string | undefined): string {
  return `${ownFile("")} ${startDirectory} ${tsconfig ?? ""}`;
}

/** The part of the cache that has been proved for the test file that is running. */
export class ProvedGraph {
  /** The roots, and what proved modules lead to. Any other proof may be left from an earlier run. */
  readonly #reached = new Set<string>();
  readonly #read = new Map<string, Proved | undefined>();
  /** As Node remembers what an import meant, these are looked at once for a test file. */
  #stamps = new Stamps();
  #scope = "";

  /** Begins a test file. With no roots, nothing is proved. */
  start(roots: string[], tsconfig: string | undefined): void {
    this.#scope = scopeOf(tsconfig);
    this.#reached.clear();
    this.#stamps = new Stamps();
    for (const root of roots) this.#reached.add(root);
  }

  /** What was proved of a file whose settings are still the same. Its source may have changed. */
  get(file: string): Proved | undefined {
    if (!this.#reached.has(file)) return undefined;
    if (!this.#read.has(file)) this.#read.set(file, this.#load(file));
    const proved = this.#read.get(file);
    return proved && this.#stamps.hold(proved.proof.settings) ? proved : undefined;
  }

  /** The same, if the source too is as the command saw it, at this very moment. */
  getUnchanged(file: string): Proved | undefined {
    const proved = this.get(file);
    for (const other of proved?.proof.beyond ?? []) this.#reached.add(other);
    return proved && proved.proof.stamp === stampOf(file) ? proved : undefined;
  }

  /** Where an import still leads, as `Proof.links` says it. Undefined if that is not known. */
  linkOf(specifier: string, parent: string, asker: Asker): string | undefined {
    const links = this.get(parent)?.proof.links ?? [];
    const at = links.indexOf(`${asker} ${specifier}`);
    const [file = "", looks] = [links[at + 1], links[at + 2]];
    if (at === -1 || (looks && !this.#stamps.hold(looks))) return undefined;
    if (file !== "" && !this.#reached.has(file) && !existsSync(file)) return undefined;
    this.#reached.add(file);
    return file;
  }

  /** Frees what is kept of a file that will not be loaded again. */
  forget(file: string): void {
    this.#read.delete(file);
  }

  #load(file: string): Proved | undefined {
    const ready = loadReady(file);
    const proof: Proof | undefined = ready?.proof && JSON.parse(ready.proof);
    return ready && proof?.scope === this.#scope ? { proof, ready } : undefined;
  }
}
