// Source maps. Node reads each script's map as it loads the script, which costs more than compiling
// it. So scripts run without theirs, and Node is given a map when a stack trace first needs it.
import { compileByNode } from "../system/internals/commonjs.ts";
import { isStartedForDebugger } from "../system/internals/inspector.ts";
import { Module, url } from "../system/node.ts";
import { pathOf } from "../system/paths.ts";
import type { Module as Loaded } from "./project-files.ts";

/** These read Node's maps directly, and so a file that imports one brings its map along. */
const READS_MAPS = /^(node:test|(node:)?(assert|util))(\/|$)/;

/** Code with a statement of the loader's in front, on the first line of the source. */
export function prefixed(module: Loaded, statement: string): Loaded {
  const { source, map } = module.original();
  const strict = module.facts.strict ? '"use strict";' : "";
  const code = `${strict}${statement}${map ? "\n" : ""}${module.code.replace(/^#!/, "//")}`;
  const original = () => ({ source, map: map?.replace(/("mappings":\s*")/, "$1AAAA;") });
  return { ...module, code, original, isAltered: true };
}

function mapComment(module: Loaded, withSource: boolean): string {
  const { source, map } = module.original();
  if (map === undefined) return "";
  const payload = JSON.stringify({
    ...JSON.parse(map),
    sources: [url.pathToFileURL(module.file).href],
    sourcesContent: withSource ? [source.toString()] : undefined,
  });
  return `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(payload).toString("base64")}`;
}

/** Keeps the maps of running scripts until they are needed. */
export class SourceMaps {
  readonly #eager: boolean;
  /**
   * By the name that V8 knows each by. The `holder` is the module that has given Node the map. Node
   * forgets a map when that is collected.
   */
  readonly #scripts = new Map<string, { module: Loaded; holder?: object }>();

  /** For coverage and debuggers, every script carries its map and source. */
  constructor(pauses = false) {
    this.#eager = pauses || Boolean(process.env.NODE_V8_COVERAGE) || isStartedForDebugger();
    process.setSourceMapsEnabled(true);
    if (!this.#eager) this.#listen();
  }

  /** A module that is to run under this name, with its map in its code if that cannot wait. */
  withMap(module: Loaded, name: string): Loaded {
    const { code, facts } = module;
    if (this.#eager || facts.requests.some(({ specifier }) => READS_MAPS.test(specifier))) {
      const comment = mapComment(module, this.#eager);
      if (comment) return { ...module, code: code + comment, isAltered: true };
    } else if (this.#scripts.get(name)?.module !== module) this.#scripts.set(name, { module });
    return module;
  }

  /** Frees what is kept for a file that will not run again. */
  forget(file: string): void {
    for (const name of [file, url.pathToFileURL(file).href]) this.#scripts.delete(name);
  }

  /** An empty script of the same name brings the map. */
  #give(name: string): void {
    const script = this.#scripts.get(name);
    if (!script || script.holder) return;
    script.holder = Object.assign(new Module(name), { filename: script.module.file });
    const comment = mapComment(script.module, false);
    if (comment !== "") compileByNode.call(script.holder, comment, name);
  }

  #listen(): void {
    const { findSourceMap } = Module;
    Module.findSourceMap = (name, ...rest) => {
      if (typeof name === "string" && this.#scripts.size > 0) {
        this.#give(name);
        this.#give(name.startsWith("file:") ? pathOf(name) : url.pathToFileURL(name).href);
      }
      return findSourceMap(name, ...rest);
    };
    const format = Error.prepareStackTrace;
    const formatMapped: typeof format = (error, frames) => {
      for (const frame of frames) this.#give(frame.getFileName() ?? "");
      return format(error, frames);
    };
    // Whoever sets it to nothing means to have Node's own formatting back.
    let current: unknown = formatMapped;
    Object.defineProperty(Error, "prepareStackTrace", {
      get: () => current,
      set(value) {
        const own = { value, writable: true, configurable: true };
        if (this === Error) current = value ?? formatMapped;
        else Object.defineProperty(this, "prepareStackTrace", own);
      },
      configurable: true,
    });
  }
}
