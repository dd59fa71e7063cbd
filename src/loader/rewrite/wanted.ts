/** `check` is called with more than a plain literal, or is renamed in an import or a pattern. */
const CALLED = /(?<![\w$])check["']?\s*(?:\((?!(?:true|false|\d*)\))|[<:\]!]|as\s|\/\*|\?\.)/;
/** As in `const ok = tapcheck.check`. */
const ASSIGNED = /(?:=\s*|[\w$)]\.)check\s*(?:[;,]|$)/m;

/** Whether a file may have a `check` to rewrite. It is quick, and errs towards yes. */
export function mayCallCheck(source: string): boolean {
  return (
    (source.includes("tapcheck") || source.includes("TEST")) &&
    (CALLED.test(source) || ASSIGNED.test(source))
  );
}
