// What a crashed Node printed, less the lines that are about its own insides, or ours.
import { unlessThrown } from "../system/attempt.ts";
import { isTypeScript } from "../system/file-types.ts";
import { fs, url } from "../system/node.ts";
import { ownFile } from "../system/own-files.ts";
import { pathOf } from "../system/paths.ts";
import { parseFrame } from "../system/stack.ts";

const OWN = [ownFile(""), url.pathToFileURL(ownFile("")).href];
const INSIDES = /^node:|[\\/](tapcheck|tsx)[\\/]dist[\\/]|[\\/]esbuild[\\/]lib[\\/]/;
/** The properties of a failure to load, which only repeat its message. */
const REPEATS =
  / \{\n(?: {2}(?:code: '(?:ERR_\w+|MODULE_NOT_FOUND)'|name: .*|url: .*|requireStack: \[[^\]]*\]),?\n)+\}$/gm;

function isInside(file: string): boolean {
  return INSIDES.test(file) || OWN.some((directory) => file.startsWith(directory));
}

/** Whether a line that Node quotes from a file is the compiler's work, and so at no line of the user's. */
function isCompiled(quoted: string, file: string): boolean {
  if (!isTypeScript(file)) return false;
  const source = unlessThrown(() => fs.readFileSync(pathOf(file), "utf8"));
  return source !== undefined && !source.includes(quoted.trim());
}

/** The lines of standard error that concern the user. */
export function withoutInternals(lines: string[]): string[] {
  const text = lines
    .join("\n")
    // Node starts with the place of the throw, its source line and a caret.
    .replace(/^(.+):\d+\n(.*)\n[ \t]*\^+$/gm, (all, file, quoted) =>
      isInside(file) ? "" : isCompiled(quoted, file) ? file : all,
    )
    // The last frame is followed by the brace of the error's properties.
    .replace(/\n( +at .*?)(?=( \{)?$)/gm, (all, line) => {
      const frame = parseFrame(line);
      return frame && isInside(frame.file) ? "" : all;
    })
    .replace(REPEATS, "")
    .replace(/^Node\.js v[\d.]+$/m, "")
    .replace(/^\n+/, "")
    .trimEnd();
  return text === "" ? [] : text.split("\n");
}
