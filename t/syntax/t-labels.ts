// The text that a rewritten check gives each of its values is the user's own, not the compiler's.
import { check_eq, TEST, test_done } from "tapcheck";
import { compiled } from "./compiling.ts";

const HEAD = 'import { check } from "tapcheck"; import { limit } from "./a"; let i, f, name;';

for (const [written, label = written] of [
  ["limit"],
  ["limit.most"],
  ["i++"],
  ["-i"],
  ["new Set<number>()"],
  ["(name as Box).size"],
  ["name!.at<A>(0)"],
  ["name + 'a' + 'b'"],
  ["`${name}  )`"],
  ["<p>it's {name}</p>"],
  ["name\n  // why\n  .split(\n    ' ',\n  )", "name.split(' ')"],
]) {
  TEST(`label of ${written}`, () => {
    for (const format of ["module", "commonjs"]) {
      const { code } = compiled("a.tsx", `${HEAD} check(f(${written}, 1));`, { format });
      const outline = JSON.parse(/"tapcheck:1:(\\.|[^"\\])*"/.exec(code)[0]);
      const { inputs } = JSON.parse(outline.slice("tapcheck:1:".length));
      check_eq(
        inputs.map(({ text }) => text),
        [label],
      );
    }
  });
}

TEST("a file that has its own source map keeps it", () => {
  const text = `${HEAD} check(f(i));\n//# sourceMappingURL=a.js.map`;
  const { code, map } = compiled("a.js", text);
  check_eq([code, map], [text, undefined]);
});

test_done();
