// Source maps. Node reads each script's map as it loads the script, which costs more than compiling
// it. So scripts run without theirs, and Node is given a map when a stack trace first needs it.
import { compileByNode } from "../system/internals/commonjs.ts";
import { Module, url } from "../system/node.ts";
import type { Module as Loaded } from "./project-files.ts";

/** These read Node's maps directly, and so a file that imports one brings its map along. */
const READS_MAPS = /^(node:test|(node:)?(assert|util))(\/|$)/;

/** Code with a statement of the loader's in front, on the first line of the source. */
export function prefixed(module: Loaded, statement: string): Loaded {
  const map = module.map();
  const strict = module.facts.strict ? '"use strict";' : "";
  const code = `${strict}${statement}${map ? "\n" : ""}${module.code.replace(/^#!/, "//")}`;
  return {
    ...module,
    ready: undefined,
    code,
    map: () => map?.replace(/("mappings":\s*")/, "$1AAAA;"),
  };
}

function mapComment(module: Loaded, withSource: boolean): string {
  const map = module.map();
  if (map === undefined) return "";
  const payload = JSON.stringify({
    ...JSON.parse(map),
    sources: [url.pathToFileURL(module.file).href],
    sourcesContent: withSource ? [module.source.toString()] : undefined,
  });
  return `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(payload).toString("base64")}`;
}

/** Keeps the maps of running scripts until they are needed. */
export class SourceMaps {
  readonly #eager: boolean;
  /** By the name that V8 knows the script by. */
  readonly #waiting = new Map<string, Loaded>();
  /** Node forgets a map when the module that brought it is collected. */
  readonly #given = new Map<string, { module: Loaded; holder: object }>();

  /** With `eager`, as coverage and debuggers need, every script carries its map and source. */
  constructor(eager: boolean) {
    this.#eager = eager;
    process.setSourceMapsEnabled(true);
    if (!eager) this.#listen();
  }

  /** The code to run for a module, under this name: its path or its URL. */
  codeFor(module: Loaded, name: string): string {
    if (this.#eager || module.facts.requests.some(({ specifier }) => READS_MAPS.test(specifier))) {
      return module.code + mapComment(module, this.#eager);
    }
    if (this.#given.get(name)?.module !== module) this.#waiting.set(name, module);
    return module.code;
  }

  /** Frees what is kept for a file that will not run again. */
  forget(file: string): void {
    for (const name of [file, url.pathToFileURL(file).href]) {
      this.#waiting.delete(name);
      this.#given.delete(name);
    }
  }

  /** An empty script of the same name brings the map. */
  #give(name: unknown): void {
    const module = typeof name === "string" ? this.#waiting.get(name) : undefined;
    if (!module || !this.#waiting.delete(name as string)) return;
    const holder = new Module(name as string);
    holder.filename = module.file;
    this.#given.set(name as string, { module, holder });
    const comment = mapComment(module, false);
    if (comment !== "") compileByNode.call(holder, comment, name as string);
  }

  #listen(): void {
    const { findSourceMap } = Module;
    Module.findSourceMap = (name, ...rest) => {
      if (typeof name === "string" && this.#waiting.size > 0) {
        const other = name.startsWith("file:")
          ? url.fileURLToPath(name)
          : url.pathToFileURL(name).href;
        for (const spelling of [name, other]) this.#give(spelling);
      }
      return findSourceMap(name, ...rest);
    };
    const format = Error.prepareStackTrace;
    const formatMapped: typeof format = (error, frames) => {
      for (const frame of frames) this.#give(frame.getFileName());
      return format(error, frames);
    };
    // Whoever sets it to nothing means to have Node's own formatting back.
    let current: unknown = formatMapped;
    Object.defineProperty(Error, "prepareStackTrace", {
      get: () => current,
      set(value) {
        if (this === Error) current = value ?? formatMapped;
        else
          Object.defineProperty(this, "prepareStackTrace", {
            value,
            writable: true,
            configurable: true,
          });
      },
      configurable: true,
    });
  }
}
