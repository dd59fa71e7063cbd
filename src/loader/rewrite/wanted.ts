/** A call of `check` with more than a plain literal in it, or `check` getting another name. */
const USE =
  /(?<![\w$])check(?:\s*(?:\((?!(?:true|false|\d*)\))|[<:]|as\s|\/\*)|["']\])|(?:=\s*|[\w$)]\.)check\s*(?:[;,]|$)/m;

/** Whether a file may have a `check` to rewrite. It is quick, and errs towards yes. */
export function mayCallCheck(source: string): boolean {
  return (source.includes("tapcheck") || source.includes("TEST")) && USE.test(source);
}
