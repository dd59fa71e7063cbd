// Gets a test file's graph ready before its process starts. Each module is compiled if need be, so
// that one esbuild serves all, and is read and resolved once for the whole run. See loader/proofs.ts.
import { openCache, tidyCache } from "../../loader/cache.ts";
import type { Entry } from "../../loader/cache-file.ts";
import { cachedDataOf, loadReady, readyEntry } from "../../loader/code-cache.ts";
import { isOurs } from "../../loader/context.ts";
import type { ImportGraph } from "../../loader/import-graph.ts";
import type { Module } from "../../loader/project-files.ts";
import {
  findFile,
  PROVED_VARIABLE,
  type Proof,
  type Stamps,
  scopeOf,
  stampOf,
} from "../../loader/proofs.ts";
import { Resolver } from "../../loader/resolve.ts";
import { realPath } from "../../system/files.ts";
import { checksum } from "../../system/internals/checksum.ts";
import { path } from "../../system/node.ts";

/** Proves the graphs of one run. */
export class Prover {
  readonly #graph: ImportGraph;
  readonly #scope: string;
  readonly #resolver: Resolver;
  /** Nothing is read before this moment, so a file that had settled by then is read as it is stamped. */
  readonly #since = Date.now();
  readonly #stamps = new Map<string, string>();
  readonly #started = new Map<string, Promise<void>>();
  readonly #unstored: Entry[] = [];
  #looks: string[] = [];
  #isStored = true;

  constructor(graph: ImportGraph, tsconfig: string | undefined) {
    this.#graph = graph;
    this.#scope = scopeOf(tsconfig && path.resolve(tsconfig));
    this.#resolver = new Resolver(graph.files.tsconfigs, (place) => this.#looks.push(place));
    openCache().refresh();
    tidyCache();
  }

  /** Gives the variables that let a test's process go by the proofs. It never fails: that process will say what is wrong. */
  async prove(test: string): Promise<Record<string, string>> {
    try {
      const roots = [realPath(test), ...this.#graph.setUpFiles()];
      for (const level of this.#graph.levels(roots))
        await Promise.all(level.filter(isOurs).map((file) => this.#proveOnce(file)));
      this.#isStored &&= openCache().put(this.#unstored.splice(0));
      tidyCache();
      return this.#isStored ? { [PROVED_VARIABLE]: JSON.stringify(roots) } : {};
    } catch {
      return {};
    }
  }

  #proveOnce(file: string): Promise<void> {
    const work = this.#started.get(file) ?? this.#update(file);
    this.#started.set(file, work);
    return work;
  }

  /** What cannot be proved loses its earlier proof. The test process then reads and resolves it itself. */
  async #update(file: string): Promise<void> {
    const { files } = this.#graph;
    let now = { proof: "", code: "" };
    try {
      const module = await files.loadInTurn(file);
      const isSound = files.tsconfigs.unreadable.length === 0;
      now = { proof: isSound ? JSON.stringify(this.#proofOf(module)) : "", code: module.code };
    } catch {
      // It does not compile.
    }
    files.forget(file);
    const kept = loadReady(file);
    if (kept?.code !== now.code || kept.proof !== now.proof)
      this.#unstored.push(readyEntry(file, now, cachedDataOf(file, now.code)));
  }

  #proofOf({ file, format, facts, source }: Module): Proof {
    const links: string[] = [];
    const beyond: string[] = [];
    for (const { specifier, asker, kind, file: reached } of this.#graph.step(file).links) {
      if (kind === "mention") continue;
      let target = "";
      // The hooks take a URL, an escape or a query apart before they ask.
      if (!/[:%]|.[?#]/.test(specifier)) {
        this.#looks = [];
        target = findFile(this.#resolver, specifier, file, asker);
        const looks = this.#stampAll(this.#looks.filter((place) => place !== target));
        links.push(`${asker} ${specifier}`, target, looks);
      }
      if (reached && reached !== target) beyond.push(reached);
    }
    const [stamp, settings] = [this.#stamp(file), this.#stampAll(this.#settingsOf(file))];
    const scope = this.#scope;
    return { scope, format, facts, stamp, source: checksum(source), settings, links, beyond };
  }

  #settingsOf(file: string): string[] {
    const { tsconfigs } = this.#graph.files;
    const asked = [...tsconfigs.askedAbout(file), tsconfigs.starting];
    const upTo = (name: string, below: string): string[] => {
      const directory = path.dirname(below);
      const place = path.join(directory, name);
      const isLast = directory === below || this.#stamp(place) !== "nothing";
      return isLast ? [place] : [place, ...upTo(name, directory)];
    };
    const inputs = asked.flatMap((tsconfig) => tsconfig?.inputs ?? []);
    return [...inputs, ...upTo("tsconfig.json", file), ...upTo("package.json", file)];
  }

  #stamp(place: string): string {
    const stamp = this.#stamps.get(place) ?? stampOf(place, this.#since);
    this.#stamps.set(place, stamp);
    return stamp;
  }

  #stampAll(places: string[]): Stamps {
    return Array.from(new Set(places), (place) => `${this.#stamp(place)}\t${place}`).join("\n");
  }
}
