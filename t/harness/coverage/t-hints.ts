// The comments that leave code out, beside what istanbul and c8 make of them.
import fc from "fast-check";
import { check, check_eq, TEST } from "tapcheck";
import { outline } from "../../../src/harness/coverage/outline.ts";
import { findC8 } from "../../../src/harness/coverage/reports.ts";
import { check_property } from "../../lib/property.ts";
import { istanbulsItems } from "./istanbul-judge.ts";

/** A hint may stand at each `§`. At `§¤`, istanbul leaves out less than the code that follows. */
const SOURCE = `§export abstract class Shape<T> extends Object {
  §private static readonly count: number = 1;
  §protected override async area<U>(scale = 1): Promise<number> { §return scale; }
  §public get name() { return §this.a ?? §"none"; }
  §@mark() static build(§size = 2) { return size; }
  §readonly #secret = §¤() => 1;
  abstract draw(): void;
  §constructor(private side: number) {
    §if (side) side++;
    else §¤if (!side) { side--; }
  }
}
§export default function View({ on, rows }) {
  §const title = §¤(on || rows) as string;
  return (
    <p title="/* c8 ignore start */" onClick={§() => 1}>
      it's // c8 ignore next
      {§on && <b>http://a</b>}
      {§rows ? §<i /> : §null}
      {rows.map(§(row) => <a>{row} / 2</a>)}
    </p>
  );
}
§switch (View) {
  §case 1: §View(/[/*]/);
  §default:
}
§export const last = §¤function () { return \`// istanbul ignore file \${1}\`; };
`;
const PARTS = SOURCE.replaceAll("¤", "").split("§");
const DIFFERS = SOURCE.split("§").map((part) => part.startsWith("¤"));
const withHint = (index, hint) =>
  PARTS.map((part, at) => (at === index ? hint : "") + part).join("");
const PLAIN = PARTS.join("");

/** What we find to cover, each as `kind LINE`. A way has the line of its branch. */
function items(text) {
  let branch = [];
  return outline("a.tsx", text)
    .map(({ kind, place, branch: opened }) => {
      branch = opened ?? branch;
      return `${kind} ${(kind === "way" ? branch : place)[0]}`;
    })
    .sort();
}

TEST("istanbul's hints leave out what istanbul does, wherever they stand", () => {
  const all = items(PLAIN);
  check_eq(all, istanbulsItems("a.tsx", PLAIN));
  for (let index = 1; index < PARTS.length; index++) {
    for (const word of PARTS[index].startsWith("if") ? ["next", "if", "else"] : ["next"]) {
      const text = withHint(index, `/* istanbul ignore ${word} */ /* why */ `);
      const [ours, theirs] = [items(text), istanbulsItems("a.tsx", text)];
      if (DIFFERS[index] && word === "next") check(ours.every((item) => theirs.includes(item)));
      else check_eq([word, PARTS[index], ours], [word, PARTS[index], theirs]);
      check(ours.length < all.length);
    }
  }
});

TEST("c8's hints leave out the lines that c8 does, in a class and in JSX", () => {
  const C8Source = findC8()("v8-to-istanbul/lib/source.js");
  // c8 takes a hint in a string for one, and we do not.
  const rows = PLAIN.replace("/* c8 ignore start */", "").split("\n");
  const own = (text) => items(text).filter((item) => !item.startsWith("way"));
  const all = own(rows.join("\n"));
  const inJsx = (row, hint) => (row >= 16 && row <= 20 ? `{${hint}}` : hint);
  for (let row = 0; row < rows.length - 3; row++) {
    for (const [first, last] of [
      ["c8 ignore next"],
      ["v8 ignore next 3"],
      ["node:coverage ignore next"],
      ["c8 ignore start"],
      ["c8 ignore start", "c8 ignore stop"],
      ["node:coverage disable", "node:coverage enable"],
    ]) {
      const put = (at, hint) => (hint ? inJsx(at, `/* ${hint} */`) : "");
      const text = rows
        .map(
          (code, at) => (at === row ? put(at, first) : at === row + 2 ? put(at, last) : "") + code,
        )
        .join("\n");
      const { lines } = new C8Source(text, 0);
      const wanted = all.filter((item) => !lines[item.split(" ")[1] - 1].ignore);
      if (!check_eq([row, first, own(text)], [row, first, wanted])) return;
    }
  }
});

TEST("a line's own hint leaves out that line alone", () => {
  const text = "a(); /* c8 ignore next */\nb();\n/* why */ // v8 ignore next\nc();\nd();";
  check_eq(items(text), ["statement 2", "statement 5"]);
});

TEST("a hint may stand after a decorator, or between modifiers and what they export", () => {
  const member = (hint) => `class A {\n@mark\n${hint}\npublic a() { b(); } }`;
  check_eq(items(member("")), ["function 2", "statement 4"]);
  check_eq(
    [items(member("/* c8 ignore next */")), items(member("// istanbul ignore next"))],
    [[], []],
  );
  check_eq(items("export /* istanbul ignore next */ function a() { b(); }"), []);
});

TEST("prose is no hint", () => {
  for (const prose of [
    "// v8 start-up is slow",
    "// c8 next to istanbul",
    "// istanbul file names differ",
    "// v8 ignore start-up costs",
    '// "c8 ignore start" would hide the rest',
    "/* see istanbul ignore next */",
  ])
    check_eq([prose, items(`${prose}\nif (a) b();`).length], [prose, 4]);
});

TEST("other names, and comments and strings that look like code or hints, change nothing", () => {
  const comment = fc.constantFrom(
    "",
    "/* v8 start */",
    "/* if (a) b(); ` */",
    "/* ' */",
    "/* next */",
  );
  const name = fc.constantFrom("emit", "module", "extend", "Internal", "__publicField", "$enum");
  const string = fc.constantFrom('"/* c8 ignore start */"', "`// istanbul ignore file`", '"}"');
  const comments = fc.array(comment, { minLength: PARTS.length, maxLength: PARTS.length });
  const where = fc.integer({ min: 1, max: PARTS.length - 1 });
  const hint = fc.constantFrom("/* istanbul ignore next */", "/* c8 ignore next */");
  check_property(
    100,
    [comments, name, string, where, hint],
    (added, renamed, text, index, real) => {
      const changed = PARTS.map((part, at) => `${added[at]}${at === index ? real : ""}${part}`)
        .join("")
        .replace(/\b(mark|side)\b/g, renamed)
        .replace('"none"', text);
      return [items(changed), items(withHint(index, real))];
    },
  );
});
