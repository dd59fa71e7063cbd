// Lasting options, under "tapcheck" in package.json.
import { causeOf, UsageError } from "../../system/errors.ts";
import { findUp, kindOf, readJson } from "../../system/files.ts";
import { path } from "../../system/node.ts";
import { startDirectory } from "../../system/project.ts";
import { keyOf, OPTIONS, type OptionSpec, type Options } from "./table.ts";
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

/** The options in the nearest package.json. Paths there are relative to it. */
export function readConfig(): Partial<Options> {
  const manifest = findUp(startDirectory, "package.json");
  if (!manifest) return {};
  const directory = path.dirname(manifest);
  const fail = (problem: string): never => {
    throw new UsageError(`${path.relative("", manifest)}: ${problem}`);
  };
  let settings: unknown;
  try {
    settings = readJson(manifest).tapcheck ?? {};
  } catch (error) {
    fail(causeOf(error));
  }
  if (typeof settings !== "object" || Array.isArray(settings)) fail('"tapcheck" must be an object');
  const lasting = OPTIONS.filter((spec) => !spec.once);
  const entries = Object.entries(settings as object).map(([key, value]) => {
    if (key === "files") {
      if (isTextList(value) && value.length > 0)
        return [key, fromDirectory(directory, "globs", value)];
      fail('"tapcheck.files" must be a list of paths or globs');
    }
    const specs = lasting.filter((spec) => keyOf(spec) === key);
    if (specs.length === 0) {
      const keys = [...new Set(lasting.map(keyOf))].join(", ");
      fail(`unknown key "${key}" under "tapcheck"; the keys are files, ${keys}`);
    }
    try {
      const read = readValue(specs, value);
      if (key === "skip") return ["skipInPackage", { directory, patterns: read }];
      return [key, fromDirectory(directory, specs[0]?.holds, read)];
    } catch (error) {
      return fail(`bad "tapcheck.${key}" ${JSON.stringify(value)}: ${causeOf(error)}`);
    }
  });
  return Object.fromEntries(entries);
}
