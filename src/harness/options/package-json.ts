// Lasting options, under "tapcheck" in package.json.

import { causeOf, UsageError } from "../../system/errors.ts";
import { findUp, readJson } from "../../system/files.ts";
import { path } from "../../system/node.ts";
import { startDirectory } from "../../system/project.ts";
import { keyOf, OPTIONS, type OptionSpec, type Options } from "./table.ts";

const PATH_KEYS = ["junit", "tee", "coverageDir"];
const LIST_KEYS = ["skip", "coverageInclude", "coverageExclude"];

function isTextList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}

function readValue(spec: OptionSpec, value: unknown): unknown {
  if (typeof value === "boolean" && !spec.flags.includes("<")) return value;
  if (!spec.parse) throw new Error("it must be true or false");
  if (LIST_KEYS.includes(keyOf(spec)) && isTextList(value)) return value.join(",");
  if (typeof value === "string" || typeof value === "number") return spec.parse(String(value));
  throw new Error("it must be a string or a number");
}

/** The options in the nearest package.json. Paths there are relative to it. */
export function readConfig(): Partial<Options> {
  const manifest = findUp(startDirectory, "package.json");
  if (!manifest) return {};
  const fromHere = (file: string): string =>
    path.relative("", path.resolve(path.dirname(manifest), file)) || ".";
  const fail = (problem: string): never => {
    throw new UsageError(`${fromHere("package.json")}: ${problem}`);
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
        return [key, value.map((file) => fromHere(file).replaceAll(path.sep, "/"))];
      fail('"tapcheck.files" must be a list of paths or globs');
    }
    const spec =
      lasting.find((candidate) => keyOf(candidate) === key) ??
      fail(
        `unknown key "${key}" under "tapcheck"; the keys are files, ${lasting.map(keyOf).join(", ")}`,
      );
    try {
      const read = readValue(spec, value);
      return [key, PATH_KEYS.includes(key) ? fromHere(String(read)) : read];
    } catch (error) {
      return fail(`bad "tapcheck.${key}" ${JSON.stringify(value)}: ${causeOf(error)}`);
    }
  });
  return Object.fromEntries(entries);
}
