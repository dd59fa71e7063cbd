// What an application imports beside code: style sheets, media, and any file by `?url` or `?raw`.
import { path } from "../system/node.ts";
import { displayPath } from "../system/paths.ts";
import { startDirectory } from "../system/project.ts";
import { readBytes } from "../system/real-fs.ts";
import { facadeCode } from "./hooks/facade.ts";

const STYLE_SHEET = /\.(p?css|postcss|s[ac]ss|less|styl(us)?|sss)$/i;
const IMAGE = /\.(a?png|avif|bmp|cur|gif|ico|jfif|jxl|p?jpe?g|pjp|svg|tiff?|webp)$/i;
const OTHER_MEDIA =
  /\.(eot|[ot]tf|woff2?|aac|flac|m4a|mov|mp[34]|ogg|opus|vtt|wav|webm|pdf|txt|webmanifest)$/i;
/** tsx adds the `=`. */
const QUERY = /[?&](raw|url)=?(?=[&#]|$)/;

/** Comments, strings and URLs, in which a dot starts no class. */
const NO_SELECTORS = /\/\*.*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|url\([^"')]*\)/gs;
/** What the author marks as global is not the module's to export. */
const GLOBAL = /:global\([^)]*\)/g;
const NAME = /(?:[.#]|@keyframes\s+)((?:[-_a-z\u0080-\uffff]|\\.)(?:[-\w\u0080-\uffff]|\\.)*)/gi;

/** Whether an import of a file, with this query, gives data and runs no code. */
export function isAsset(file: string, query: string): boolean {
  return QUERY.test(query) || STYLE_SHEET.test(file) || IMAGE.test(file) || OTHER_MEDIA.test(file);
}

/** The classes, ids and animations in a style sheet. */
function localNames(text: string, file: string): string[] {
  const rules = text.replace(NO_SELECTORS, "").replace(GLOBAL, "");
  // A selector is what stands before an opening brace, in the syntaxes that have braces.
  const openings = rules.split(/(?<=[{};])/).filter((part) => part.endsWith("{"));
  const selectors = /\.(sass|styl|stylus|sss)$/i.test(file) ? rules : openings.join("");
  const names = Array.from(selectors.matchAll(NAME), ([, name = ""]) => name.replaceAll("\\", ""));
  return [...new Set(names)];
}

/** Sass and Less can compute a name, as with `&-title`. They are not run, so any name is taken to exist. */
const ANY_NAME = `{get:(names,key)=>typeof key=="symbol"||key in names||/^(__esModule|default|then|toJSON)$/.test(key)?names[key]:key}`;

/** An expression for an asset's default export, and the names that it exports beside that. */
function describe(file: string, query: string): { value: string; names?: string[] } {
  const asked = QUERY.exec(query)?.[1];
  if (asked === "raw") return { value: JSON.stringify(readBytes(file).toString()) };
  // The path under which a development server would have it.
  const served = `/${displayPath(file, startDirectory).replace(/^public\//, "")}`;
  if (asked === "url" || !STYLE_SHEET.test(file)) return { value: JSON.stringify(served) };
  if (/[?&]inline=?(?=[&#]|$)/.test(query)) return { value: '""' };
  if (!/\.module\.\w+$/i.test(file)) return { value: "{}" };
  const names = localNames(readBytes(file).toString(), file);
  const classes = JSON.stringify(Object.fromEntries(names.map((name) => [name, name])));
  const isPlain = path.extname(file).toLowerCase() === ".css";
  return { value: isPlain ? classes : `new Proxy(${classes},${ANY_NAME})`, names };
}

/** An asset as an ES module. */
export function assetCode(file: string, query: string): string {
  const { value, names = [] } = describe(file, query);
  return facadeCode(value, names);
}

/** What `require` gives for an asset. */
export function assetExports(file: string, query: string): unknown {
  return process.getBuiltinModule("node:vm").runInThisContext(`(${describe(file, query).value})`);
}
