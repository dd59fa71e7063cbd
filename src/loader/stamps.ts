// Tells cheaply that what is at a path has not changed.
import { attempt } from "../system/attempt.ts";
import { realPath } from "../system/files.ts";
import { checksum } from "../system/internals/checksum.ts";
import { remembering } from "../system/maps.ts";
import { fs, path } from "../system/node.ts";

/** What some paths were when they were looked at: a line for each, with its stamp, a tab and the path. */
export type StampList = string;

const { statSync } = fs;
const MAY_BE_ABSENT = { throwIfNoEntry: false };
/** The files that decide how the modules beneath them load. */
const SETTINGS = ["tsconfig.json", "package.json"];
/** Its version decides a tsconfig's defaults. */
const TYPESCRIPT = "node_modules/typescript/package.json";

/**
 * What is at a path: a file's identity and change time, which no program can set back. File
 * systems keep coarse times, so a file that changed near or after `since` may change again unseen.
 * It gets a stamp that nothing matches.
 */
export function stampOf(file: string, since = Infinity): string {
  try {
    const stats = statSync(file, MAY_BE_ABSENT);
    if (!stats) return "nothing";
    // It may be a link, which may come to lead to another one.
    if (stats.isDirectory()) return `directory ${stats.ino}`;
    const { ino, size, ctimeMs, mtimeMs } = stats;
    const tick = ctimeMs % 1000 === 0 ? 3000 : 30;
    if (ctimeMs > since - tick) return `unsettled ${since}`;
    return `${ino} ${size} ${ctimeMs} ${mtimeMs}`;
  } catch {
    return "nothing";
  }
}

/** Paths as each was when it was first asked about. */
export class Stamps {
  readonly #since: number;

  /** To make stamps that are kept, give the moment before anything was read. */
  constructor(since = Infinity) {
    this.#since = since;
  }

  /** One path's stamp. */
  readonly of: (file: string) => string = remembering((file) => stampOf(file, this.#since));

  /** Whether all of a list's paths are still the same. */
  readonly hold: (list: StampList) => boolean = remembering((list) =>
    list.split("\n").every((line) => line === this.#lineOf(line.slice(line.indexOf("\t") + 1))),
  );

  /** Whether there is a file at this path, and no link on the way. */
  readonly isReal: (file: string) => boolean = remembering((file) => {
    const ending = attempt(() => realPath(file));
    return !ending.threw && ending.value === file;
  });

  /** One number for the settings in a directory and in all above it, present or not. */
  readonly above: (directory: string) => number = remembering((directory) => {
    const parent = path.dirname(directory);
    const here = [...SETTINGS, TYPESCRIPT].map((name) => this.of(path.join(directory, name)));
    return checksum(`${here} ${parent === directory ? "" : this.above(parent)}`);
  });

  /** The nearest settings to a directory, and the places where nearer ones would be. */
  readonly upToNearest: (directory: string) => string[] = remembering((directory) =>
    SETTINGS.flatMap((name) => this.#upTo(name, directory)),
  );

  /** The list for some paths. */
  ofAll(files: string[]): StampList {
    return Array.from(new Set(files), (file) => this.#lineOf(file)).join("\n");
  }

  #lineOf(file: string): string {
    return `${this.of(file)}\t${file}`;
  }

  #upTo(name: string, directory: string): string[] {
    const [place, parent] = [path.join(directory, name), path.dirname(directory)];
    const isLast = parent === directory || this.of(place) !== "nothing";
    return isLast ? [place] : [place, ...this.#upTo(name, parent)];
  }
}
