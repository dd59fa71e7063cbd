// The command reads and resolves the project's graph once for a run, and keeps a proof with each
// module. A test process then needs no source, no tsconfig and no search. It only makes sure that
// nothing has changed since, as a test or a set-up module may write files.
import { fs } from "../system/node.ts";
import { startDirectory } from "../system/project.ts";
import { loadReady, type Ready } from "./code-cache.ts";
import type { Facts } from "./compile/compile.ts";
import { isOurs } from "./context.ts";
import type { Format } from "./format.ts";
import { type Asker, ownEntry, type Resolver } from "./resolve.ts";

/** Holds, as JSON, the roots of the graph that the command has proved for a test file in this run. */
export const PROVED_VARIABLE = "TAPCHECK_PROVED";

/** What some paths were when the command looked: a line for each, with its stamp, a tab and the path. */
export type Stamps = string;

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
  settings: Stamps;
  /** By asker and specifier: the file, or "" where Node is to say, and what else was looked at. */
  links: Record<string, [file: string, looks?: Stamps]>;
  /** The modules that it leads to by Node's rules, such as a workspace package's. */
  beyond?: string[];
}

/** A module that is ready to run, and its proof. */
export interface Proved {
  proof: Proof;
  ready: Ready;
}

const { statSync } = fs;
const MAY_BE_ABSENT = { throwIfNoEntry: false };

/** What a link holds: the file that a path, an alias or a name of tapcheck's leads to, or else "". */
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
  return `${startDirectory} ${tsconfig ?? ""}`;
}

/**
 * What is at a path: a file's identity and change time, which no program can set back. File
 * systems keep coarse times, so a file that changed near or after `since` may change again unseen.
 * It gets a stamp that nothing matches.
 */
export function stampOf(file: string, since = Infinity): string {
  try {
    const stats = statSync(file, MAY_BE_ABSENT);
    if (!stats || stats.isDirectory()) return stats ? "directory" : "nothing";
    const { ino, size, ctimeMs, mtimeMs } = stats;
    const tick = ctimeMs % 1000 === 0 ? 3000 : 30;
    return ctimeMs > since - tick ? "unsettled" : `${ino} ${size} ${ctimeMs} ${mtimeMs}`;
  } catch {
    return "nothing";
  }
}

/** The part of the cache that has been proved for the test file that is running. */
export class ProvedGraph {
  /** The roots, and what proved modules lead to. Any other proof may be left from an earlier run. */
  readonly #reached = new Set<string>();
  readonly #read = new Map<string, Proved>();
  readonly #current = new Map<string, Proved | undefined>();
  readonly #holding = new Map<Stamps, boolean>();
  #scope = "";

  /** Begins a test file. With no roots, nothing is proved. */
  start(roots: string[], tsconfig: string | undefined): void {
    this.#scope = scopeOf(tsconfig);
    for (const memory of [this.#reached, this.#current, this.#holding]) memory.clear();
    for (const root of roots) this.#reached.add(root);
  }

  /** A module that was as the command saw it when this test file first asked for it. */
  get(file: string): Proved | undefined {
    if (this.#current.has(file) || !this.#reached.has(file)) return this.#current.get(file);
    return this.#check(file);
  }

  /** A module that is as the command saw it at this moment. */
  getNow(file: string): Proved | undefined {
    return this.#reached.has(file) ? this.#check(file) : undefined;
  }

  /** Where an import still leads, as `Proof.links` says it. Undefined if that is not known. */
  linkOf(specifier: string, parent: string, asker: Asker): string | undefined {
    const [file, looks] = this.get(parent)?.proof.links[`${asker} ${specifier}`] ?? [];
    if (looks !== undefined && !this.#holds(looks)) return undefined;
    return file && isOurs(file) && !this.get(file) ? undefined : file;
  }

  /** Frees what is kept of a file that will not be loaded again. */
  forget(file: string): void {
    this.#read.delete(file);
  }

  #check(file: string): Proved | undefined {
    const proved = this.#read.get(file) ?? this.#load(file);
    const holds = proved?.proof.stamp === stampOf(file) && this.#holds(proved.proof.settings);
    if (holds && !this.#current.has(file)) {
      const { links, beyond = [] } = proved.proof;
      for (const key in links) this.#reached.add(links[key]?.[0] ?? "");
      for (const other of beyond) this.#reached.add(other);
    }
    this.#current.set(file, holds ? proved : undefined);
    return holds ? proved : undefined;
  }

  #load(file: string): Proved | undefined {
    const ready = loadReady(file);
    const proof: Proof | undefined = ready?.proof && JSON.parse(ready.proof);
    if (!ready || proof?.scope !== this.#scope) return undefined;
    const proved = { proof, ready };
    this.#read.set(file, proved);
    return proved;
  }

  #holds(stamps: Stamps): boolean {
    let holds = this.#holding.get(stamps);
    if (holds !== undefined) return holds;
    const lines = stamps.split("\n");
    holds =
      lines.length > 1
        ? lines.every((line) => this.#holds(line))
        : stamps.startsWith(`${stampOf(stamps.slice(stamps.indexOf("\t") + 1))}\t`);
    this.#holding.set(stamps, holds);
    return holds;
  }
}
