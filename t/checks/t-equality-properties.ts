// The comparison, the messages and snapshots, on generated values.
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { TEST, test_done } from "tapcheck";
import { deepEqual } from "../../src/checks/equality.ts";
import { cutDown } from "../../src/checks/values/like.ts";
import { compareValues } from "../../src/explain/compare.ts";
import { printSpread } from "../../src/explain/print.ts";
import { detailText } from "../../src/protocol/failure.ts";
import { inlineText } from "../../src/snapshot/inline/literal.ts";
import { check_property } from "../lib/property.ts";
import "./from-source.ts";

class Open {
  constructor(parts) {
    this.parts = parts;
  }
}

class Closed {
  #parts;
  constructor(parts) {
    this.#parts = parts;
  }
  get parts() {
    return this.#parts;
  }
}

const record = (parts) => Object.fromEntries(parts.map((part, index) => [`k${index}`, part]));
const LEAVES = [
  (n) => n,
  (n) => `text ${n}`,
  (n) => BigInt(n),
  (n) => Symbol.for(`s${n}`),
  (n) => [undefined, null, 0, -0][n],
  (n) => Object(n),
  (n) => new Date(n),
  (n) => new RegExp(`a${n}`),
  (n) => new URL(`x:${n}`),
  (n) => new URLSearchParams({ n }),
  (n) => new Headers({ n }),
  (n) => Buffer.of(0, n),
  (n) => Float32Array.of(n),
  (n) => Uint8Array.of(n).buffer,
  (n) => new TypeError(`e${n}`),
];
const CONTAINERS = [
  (parts) => parts,
  record,
  (parts) => Object.assign(Object.create(null), record(parts)),
  (parts) => ({ [Symbol.for("key")]: parts }),
  (parts) => new Open(parts),
  (parts) => Object.freeze(new Closed(parts)),
  (parts) => new Set(parts.map((part) => [part])),
  (parts) => new Map(parts.map((part, index) => [{ index }, part])),
  (parts) => new Map(parts.map((part) => [{ part }, 0])),
  (parts) => new Error("e", { cause: parts }),
  (parts) => Object.assign(new Date(0), record(parts)),
  (parts) => {
    const loop = { parts };
    return Object.assign(loop, { self: [loop] });
  },
];

const { plan } = fc.letrec((tie) => ({
  plan: fc.oneof(
    { maxDepth: 4 },
    fc.record({ leaf: fc.nat(LEAVES.length - 1), n: fc.nat(2) }),
    ...Array(2).fill(
      fc.record({
        container: fc.nat(CONTAINERS.length - 1),
        parts: fc.array(tie("plan"), { minLength: 1, maxLength: 3 }),
      }),
    ),
  ),
}));

/** A new value for a plan. With `route`, the leaf that it leads to is another. */
function build({ leaf, n, container, parts }, route?) {
  if (!parts) return LEAVES[leaf](route === undefined ? n : n + 1);
  const chosen = route % parts.length;
  const rest = Math.floor(route / parts.length);
  return CONTAINERS[container](
    parts.map((part, index) => build(part, index === chosen ? rest : undefined)),
  );
}

const views = (a, b) => [
  deepEqual(a, b),
  deepEqual(b, a),
  deepEqual(cutDown(a, b), b),
  inlineText(a) === inlineText(b),
  printSpread(a) === printSpread(b),
];

TEST("a value equals its copy, and is printed and stored alike", () =>
  check_property(300, [plan], (made) => [views(build(made), build(made)), Array(5).fill(true)]),
);

TEST(
  "a value differs from its copy with one leaf changed, and is printed and stored otherwise",
  () =>
    check_property(300, [plan, fc.nat()], (made, route) => [
      views(build(made), build(made, route)),
      Array(5).fill(false),
    ]),
);

TEST("a failure never shows two sides that look alike", () =>
  check_property(300, [plan, fc.nat()], (made, route) => {
    const text = compareValues(build(made), build(made, route)).map(detailText).join("\n");
    const [, left, right] = /left: (.*)\n +right: (.*)/.exec(text);
    return [left === right || text.includes("another one") ? text : "", ""];
  }),
);

TEST("on ordinary data, the verdict is Node's", () => {
  const small = fc.anything({
    key: fc.constantFrom("a", "b"),
    values: [fc.constantFrom(0, -0, Number.NaN, "", undefined)],
    maxDepth: 2,
    maxKeys: 2,
    withBoxedValues: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
  });
  const rich = fc.clone(
    fc.anything({ withDate: true, withTypedArray: true, withMap: true, withSet: true }),
    2,
  );
  check_property(
    5000,
    [fc.oneof({ weight: 20, arbitrary: fc.tuple(small, small) }, rich)],
    ([a, b]) => [deepEqual(a, b), isDeepStrictEqual(a, b)],
  );
});

test_done();
