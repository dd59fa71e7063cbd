// Lasting options, under "tapcheck" in package.json.

import { findUp, kindOf, readJson } from "../../system/files.ts";
import { path } from "../../system/node.ts";
import { startDirectory } from "../../system/project.ts";
import { orRefuse } from "../../system/refusal.ts";
import { OPTIONS, type OptionSpec, type Options } from "./table.ts";
import { moduleFrom } from "./values.ts";

function isTextList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}

/** `--isolate` and `--no-isolate` share a key, and so a key may have several specs. */
function readValue(specs: OptionSpec[], value: unknown): unknown {
  if (typeof value === "boolean" && specs.some(({ flags }) => !flags.includes("<"))) return value;
  const { parse, list } = specs[0] as OptionSpec;
  if (!parse) throw new Error("it must be true or false");
  if (list && isTextList(value)) return value.filter(Boolean).flatMap(parse);
  if (typeof value === "string" || typeof value === "number") return parse(String(value));
  throw new Error(list ? "it must be a list of strings" : "it must be a string or a number");
}

/** Rewrites a value that is relative to `directory`, so that it means the same from here. */
function fromDirectory(directory: string, holds: OptionSpec["holds"], value: unknown): unknown {
  const toPath = (file: string): string => path.relative("", path.resolve(directory, file)) || ".";
  const convert = (text: string, index = 0): string => {
    if (holds === "paths") return toPath(text);
    if (holds === "modules") return moduleFrom(directory, text);
    if (holds === "globs") {
      const sign = /^!(?!\()/.test(text) ? "!" : "";
      return sign + toPath(text.slice(sign.length)).replaceAll(path.sep, "/");
    }
    // In a command, only a word that leads to a file can be told from any other argument.
    const isPath = (index === 0 ? /[\\/]/ : /^[^-]/).test(text) && directory !== startDirectory;
    const file = path.resolve(directory, text);
    return isPath && kindOf(file) === "file" ? file : text;
  };
  if (!holds) return value;
  return isTextList(value) ? value.map(convert) : convert(String(value));
}

/** The option that one key gives, in the package.json of `directory`. */
function readKey(directory: string, key: string, value: unknown): [string, unknown] {
  if (key === "files") {
    if (isTextList(value) && value.length > 0)
      return [key, fromDirectory(directory, "globs", value)];
    throw new Error('"tapcheck.files" must be a list of paths or globs');
  }
  const lasting = OPTIONS.filter((spec) => !spec.once);
  const specs = lasting.filter((spec) => spec.key === key);
  if (specs.length === 0) {
    const keys = [...new Set(lasting.map((spec) => spec.key))].join(", ");
    throw new Error(`unknown key "${key}" under "tapcheck"; the keys are files, ${keys}`);
  }
  const refusal = `bad "tapcheck.${key}" ${JSON.stringify(value)}`;
  const read = orRefuse(refusal, () => readValue(specs, value));
  if (key === "skip") return ["skipInPackage", { directory, patterns: read }];
  return [key, fromDirectory(directory, specs[0]?.holds, read)];
}

/** The options in the nearest package.json. Paths there are relative to it. */
export function readConfig(): Partial<Options> {
  const manifest = findUp(startDirectory, "package.json");
  if (!manifest) return {};
  return orRefuse(path.relative("", manifest), () => {
    const settings = readJson(manifest).tapcheck ?? {};
    if (typeof settings !== "object" || Array.isArray(settings))
      throw new Error('"tapcheck" must be an object');
    const directory = path.dirname(manifest);
    const entries = Object.entries(settings).map(([key, value]) => readKey(directory, key, value));
    return Object.fromEntries(entries);
  });
}
