// Whoever loads a module first leaves a proof beside its code: where its imports lead, and the stamps
// of all that the code and those answers rest on. Any later process then needs no source, no tsconfig
// and no search. It checks the stamps as it goes, since a test or a set-up module may write files.
import type { Request } from "../syntax/facts.ts";
import { attempt, unlessThrown } from "../system/attempt.ts";
import { realPath } from "../system/files.ts";
import { checksum } from "../system/internals/checksum.ts";
import { remembering } from "../system/maps.ts";
import { fs, Module, path } from "../system/node.ts";
import type { Facts, Unit } from "./compile/compile.ts";
import { type Finding, findOut, look, restOn } from "./findings.ts";
import { askerOf, type Resolver } from "./resolve.ts";
import { createChecker, eachStamp, type Stamps, stampOf } from "./stamps.ts";

/** Set for a test file whose graph the command has just examined. */
export const PROVED_VARIABLE = "TAPCHECK_PROVED";

/** The file that the resolver found for an import, unless that is for Node to say, and where else it looked. */
export type Answer = Finding<string | undefined>;

/** What a module's code rests on. */
export interface Proof {
  /** That of the source. */
  stamp: Stamps;
  /** Of the source too. */
  checksum: number;
  /** The tsconfig and package.json files that decided, and the places where a nearer one would. */
  settings: Stamps;
  /** By the asker, a space and the specifier. */
  answers: Record<string, Answer>;
}

const { existsSync, lstatSync } = fs;

function answerAll(requests: Request[], unit: Unit, resolver: Resolver): Proof["answers"] {
  const answers: Proof["answers"] = {};
  for (const { specifier, kind } of requests) {
    // The hooks take a URL, an escape or a query apart before they ask.
    if (kind === "mention" || /[:%]|.[?#]/.test(specifier)) continue;
    const asker = askerOf(kind, unit.format);
    const looks: string[] = [];
    // If a package.json on the way cannot be read, the import will say so.
    const found = attempt(() => resolver.find(specifier, unit.file, asker, looks));
    if (found.threw) continue;
    const others = [...new Set(looks)].filter((place) => place !== found.value);
    answers[`${asker} ${specifier}`] = { value: found.value, stamps: others.map(stampOf).join("") };
  }
  return answers;
}

/** The compiler for decorator metadata is whichever of these Node finds. */
function lookForCompilers(file: string): void {
  for (const folder of Module.createRequire(file).resolve.paths("typescript") ?? [])
    for (const name of ["@swc/core", "typescript"]) look(path.join(folder, name, "package.json"));
}

/** Makes the proof for a unit, whose first stamp is that of its source. */
export function prove(unit: Finding<Unit>, facts: Facts, resolver: Resolver): Proof {
  const { value: answers, stamps } = findOut(() => {
    restOn(unit.stamps);
    if (facts.metadataBy !== undefined) lookForCompilers(unit.value.file);
    return answerAll(facts.requests, unit.value, resolver);
  });
  const [stamp = "", ...settings] = eachStamp(stamps);
  return { stamp, checksum: checksum(unit.value.source), settings: settings.join(""), answers };
}

/** Checks the parts of proofs. As Node remembers what an import meant, it looks at each path once. */
export class ProofChecker {
  readonly holds = createChecker();
  readonly #realFiles: Set<string>;
  readonly #isReal = remembering((directory: string) => realPath(directory) === directory);
  readonly #isThere = remembering((file: string): boolean => {
    if (this.#realFiles.has(file)) return existsSync(file);
    const isReal = unlessThrown(() => lstatSync(file).isFile() && this.#isReal(path.dirname(file)));
    if (isReal) this.#realFiles.add(file);
    return isReal === true;
  });

  /** A shared process spares itself the search for links that an `earlier` checker has made. */
  constructor(earlier?: ProofChecker) {
    this.#realFiles = earlier ? earlier.#realFiles : new Set();
  }

  /** Whether no other file would be found now, and that one is still there, with no link on the way. */
  stands({ value: file, stamps }: Answer): boolean {
    return this.holds(stamps) && (!file || this.#isThere(file));
  }
}
