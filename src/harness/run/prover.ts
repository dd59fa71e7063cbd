// Gets a test file's graph ready before its process starts. Each module is looked at once for the
// whole run, and is compiled here if need be, so that one esbuild serves all. See loader/proofs.ts.
import { openCache, tidyCache } from "../../loader/cache.ts";
import type { Entry } from "../../loader/cache-file.ts";
import { cachedDataOf, loadReady, readyEntry } from "../../loader/code-cache.ts";
import type { Facts } from "../../loader/compile/compile.ts";
import { isOurs } from "../../loader/context.ts";
import { type GraphOptions, ImportGraph, type Link, type Step } from "../../loader/import-graph.ts";
import type { Module } from "../../loader/project-files.ts";
import { findFile, PROVED_VARIABLE, type Proof, scopeOf } from "../../loader/proofs.ts";
import { Resolver } from "../../loader/resolve.ts";
import { Stamps } from "../../loader/stamps.ts";
import { readBytes, realPath } from "../../system/files.ts";
import { checksum } from "../../system/internals/checksum.ts";
import { path } from "../../system/node.ts";
import { isInstalled } from "../../system/own-files.ts";

/** All that the walk needs of a link, beside its file. */
const TO_MODULE: Link = { specifier: "", kind: "static", asker: "import", leadsTo: "module" };

/** Proves the graphs of one run. It walks them by the proofs that still hold, and resolves only the rest. */
export class Prover extends ImportGraph {
  readonly #scope: string;
  readonly #resolver: Resolver;
  readonly #stamps = new Stamps(Date.now());
  readonly #started = new Map<string, Promise<void>>();
  readonly #kept = new Map<string, Step & { facts: Facts }>();
  readonly #unstored: Entry[] = [];
  #looks: string[] = [];
  #isStored = true;

  constructor(options: GraphOptions, { files }: ImportGraph) {
    super(options, { files });
    this.#scope = scopeOf(options.tsconfig && path.resolve(options.tsconfig));
    this.#resolver = new Resolver(files.tsconfigs, (place) => this.#looks.push(place));
    openCache().refresh();
    tidyCache();
  }

  override step(file: string): Step {
    return this.#kept.get(file) ?? super.step(file);
  }

  override factsOf(file: string): Facts | undefined {
    return this.#kept.get(file)?.facts ?? super.factsOf(file);
  }

  /** Gives the variables that let a test's process go by the proofs. It never fails: that process will say what is wrong. */
  async prove(test: string): Promise<Record<string, string>> {
    try {
      const roots = [realPath(test), ...this.setUpFiles()];
      for (const level of this.levels(roots)) {
        for (const file of level)
          if (!this.#started.has(file) && isOurs(file)) this.#started.set(file, this.#update(file));
        await Promise.all(level.map((file) => this.#started.get(file)));
      }
      this.#isStored &&= openCache().put(this.#unstored.splice(0));
      tidyCache();
      return this.#isStored ? { [PROVED_VARIABLE]: JSON.stringify(roots) } : {};
    } catch {
      return {};
    }
  }

  /** What cannot be proved loses its earlier proof. The test process then reads and resolves it itself. */
  async #update(file: string): Promise<void> {
    const kept = loadReady(file);
    let now = { proof: "", code: "" };
    try {
      if (kept?.proof && this.#keep(file, JSON.parse(kept.proof))) return;
      const module = await this.files.loadInTurn(file);
      const proof = JSON.stringify(this.#proofOf(module));
      now = { proof: this.files.tsconfigs.unreadable.length === 0 ? proof : "", code: module.code };
    } catch {
      // It does not compile.
    }
    this.files.forget(file);
    if (kept?.code !== now.code || kept.proof !== now.proof)
      this.#unstored.push(readyEntry(file, now, cachedDataOf(file, now.code)));
  }

  /** Keeps an earlier run's proof, if the source and all else that it rests on are the same. */
  #keep(file: string, proof: Proof): boolean {
    const { scope, facts, beyond, links } = proof;
    const stamps = this.#stamps;
    // Node's resolver and another compiler do not say what they rest on.
    if (scope !== this.#scope || beyond.length > 0 || facts.metadataBy !== undefined) return false;
    // What JavaScript is may depend on the files that it imports.
    if (file.endsWith(".js") && proof.format !== this.files.formatOf(file)) return false;
    if (proof.stamp !== stamps.of(file) || !stamps.hold(proof.settings)) return false;
    if (
      proof.above !== stamps.above(path.dirname(file)) ||
      proof.source !== checksum(readBytes(file))
    )
      return false;
    const modules: Link[] = [];
    for (let at = 0; at < links.length; at += 3) {
      const [target, looks] = [links[at + 1], links[at + 2]];
      if ((looks && !stamps.hold(looks)) || (target && !stamps.isReal(target))) return false;
      if (target && !isInstalled(target)) modules.push({ ...TO_MODULE, file: target });
    }
    this.#kept.set(file, { links: modules, looks: [], facts });
    return true;
  }

  #proofOf({ file, format, facts, source }: Module): Proof {
    const stamps = this.#stamps;
    const links: string[] = [];
    const beyond: string[] = [];
    for (const { specifier, asker, kind, file: reached } of this.step(file).links) {
      if (kind === "mention") continue;
      let target = "";
      // The hooks take a URL, an escape or a query apart before they ask.
      if (!/[:%]|.[?#]/.test(specifier)) {
        this.#looks = [];
        target = findFile(this.#resolver, specifier, file, asker);
        const looks = stamps.ofAll(this.#looks.filter((place) => place !== target));
        links.push(`${asker} ${specifier}`, target, looks);
      }
      if (reached && reached !== target) beyond.push(reached);
    }
    const { tsconfigs } = this.files;
    const inputs = [...tsconfigs.askedAbout(file), tsconfigs.starting].flatMap((tsconfig) =>
      tsconfig ? [...tsconfig.inputs, ...tsconfig.references] : [],
    );
    return {
      scope: this.#scope,
      format,
      facts,
      stamp: stamps.of(file),
      source: checksum(source),
      settings: stamps.ofAll([...inputs, ...stamps.upToNearest(path.dirname(file))]),
      above: stamps.above(path.dirname(file)),
      links,
      beyond,
    };
  }
}
