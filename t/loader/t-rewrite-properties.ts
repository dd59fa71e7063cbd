// Generated conditions, rewritten against plain: nothing but the message may tell them apart.
import { Session } from "node:inspector";
import { SourceMap } from "node:module";
import vm from "node:vm";
import { transformSync } from "esbuild";
import fc from "fast-check";
import { check, check_eq, check_int, TEST, test_done, test_msg, test_timeout } from "tapcheck";
import { SEED } from "../lib/property.ts";
import { rewritten as rewrite } from "../syntax/compiling.ts";

const LEAVES =
  'zero one text none list box box.self this 0 1 "a" null missing counter++ list.pop() later'.split(
    " ",
  );
const OPERATORS = "=== !== == < >= + && && || || ?? in instanceof".split(" ");
/** `A`, `B` and `C` stand for operands. Each but the simplest is put in parentheses. */
const FORMS = [
  ...OPERATORS.map((operator) => `A ${operator} B`),
  ...["!A", "typeof A", "-A", "A ? B : C", "A, B", "one = A", "[A, B]", "`${A}`", "new Made(A)"],
  ...["A.self", "A.count", "A.nothing", "A[B]", "A?.self", "A?.self.count", "A?.[B]"],
  ...["see(A)", "see(A, B)", "see(...A)", "see?.(A)", "none?.(A)", "zero(A)", "fail(A)"],
  ...["A.method(B)", "A.self.method(B, C)", "A.nothing(B)", "A.self.count(B)", "A[B](C)"],
  ...["A?.method(B)", "A.method?.(B)", "A?.self.method(B)", "A?.self.nothing(B)"],
  ...["A.self\n  .fail (B)", "A.self.delete(B)", "A.self.get(B)", 'A["self"]["no such"]()'],
  ...["see(A).method(B)", "see(A).nothing()", "see(A)(B)", "list.includes(A)", "list[0].nothing()"],
  ...["A.length === B", "A < B?.size", "A === true", "false !== A.method(B)"],
  ...["await A", "await A.method(B)", "yield A", "list.some(() => check(one))", "check(A)"],
];

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3, depthSize: "medium" },
    { weight: 1, arbitrary: fc.constantFrom(...LEAVES) },
    {
      weight: 6,
      arbitrary: fc
        .tuple(fc.constantFrom(...FORMS), tie("expression"), tie("expression"), tie("expression"))
        .map(([form, ...operands]) =>
          form.replace(/\b[ABC]\b/g, (letter) => {
            const operand = operands["ABC".indexOf(letter)];
            return /^[a-z][\w.]*$/.test(operand) ? operand : `(${operand})`;
          }),
        ),
    },
  ),
}));

/** Each condition has a function of its own, with fresh values that log all that is done to them. */
function sourceOf(conditions) {
  const cases = conditions.map(
    (condition) => `async function* ({ box, see, fail, Made }) {
  let zero = 0, one = 1, text = "text", none, counter = 0, list = [box, 1];
  see(check((${condition})), one, counter, list.length);
  let later;
},`,
  );
  return `const { check } = require("tapcheck");\nreturn [\n${cases.join("\n")}\n];\n`;
}

function world(log) {
  const name = (value) =>
    Object(value) === value ? (value === box ? "box" : typeof value) : value;
  const logged = (what, result) =>
    function (...args) {
      log.push([what, name(this), ...args.map(name)]);
      return result(args[0]);
    };
  const fail = logged("fail", () => {
    throw new RangeError("failed");
  });
  const members = { method: logged("method", (first) => first), fail, delete: fail, get: fail };
  const box = new Proxy(members, {
    get(_, key) {
      log.push(["get", String(key)]);
      return key === "self" ? box : key === "count" ? log.length % 2 : members[key];
    },
  });
  return { box, fail, name, see: logged("see", (first) => first), Made: class {} };
}

const session = new Session();
session.connect();
function post(method, parameters?) {
  let answer = {};
  session.post(method, parameters, (_, result) => (answer = result));
  return answer;
}

let scripts = 0;

/** What each case did, where it threw in the source, and how often each character of the code ran. */
async function observe({ code, map }, guarded) {
  const filename = `/case-${scripts++}.js`;
  const entries = map && new SourceMap(JSON.parse(map));
  const original = (line, column) => {
    const entry = entries?.findEntry(line, column);
    return entry ? [entry.originalLine, entry.originalColumn] : [line, column];
  };
  let log = [];
  let values = world(log);
  const standIn = (condition) => log.push(["check", values.name(condition)]) > 0;
  if (guarded) Object.setPrototypeOf(standIn, check);
  const cases = vm.compileFunction(code, ["require"], { filename })(() => ({ check: standIn }));
  const logs = [];
  for (const body of cases) {
    log = [];
    values = world(log);
    try {
      for await (const value of body.call(values.box, values)) log.push(values.name(value));
    } catch (error) {
      const [, line, column] = new RegExp(`${filename}:(\\d+):(\\d+)`).exec(error.stack) ?? [];
      if (guarded) log.push([error.name, error.message, original(line - 1, column - 1)]);
      else log.push(error.name);
    }
    logs.push(log);
  }
  const { functions } = post("Profiler.takePreciseCoverage").result.find(({ url }) =>
    url.endsWith(filename),
  );
  // Inner ranges come later, and overwrite those around them.
  const runs = new Uint32Array(code.length);
  for (const { startOffset, endOffset, count } of functions.flatMap(({ ranges }) => ranges))
    runs.fill(count, startOffset, endOffset);
  return { logs, runs };
}

/** How often each variable in the code ran, by its place in the source. */
function coverage({ code, map }, runs) {
  const entries = map && new SourceMap(JSON.parse(map));
  const counts = {};
  let offset = 0;
  for (const [line, text] of code.split("\n").entries()) {
    const blanked = text.replace(/"(\\.|[^"\\])*"/g, (quoted) => " ".repeat(quoted.length));
    for (const { index } of blanked.matchAll(/\b(see|zero|one|text|none|list|box|later)\b/g)) {
      const { originalLine = line, originalColumn = index } = entries?.findEntry(line, index) ?? {};
      if (!unsure[originalLine]) counts[`${originalLine}:${originalColumn}`] = runs[offset + index];
    }
    offset += text.length + 1;
  }
  return counts;
}

// V8 gives this one error the place of whatever came before it.
const placed = expression.filter((condition) => !/typeof later/.test(condition));
const conditions = fc.sample(placed, { seed: SEED, numRuns: 1000 });
const source = sourceOf(conditions);
/**
 * By line, whether a case has an `await` that may be skipped. V8 counts what follows one as not run,
 * unless it is in parentheses; the compiler removes those, and the rewriting puts some back.
 */
const unsure = source.split(/^(?=async)/m).flatMap((text) =>
  text
    .trimEnd()
    .split("\n")
    .map(() => /(&&|\|\||\?\?| \? ).*(await|yield)/s.test(text)),
);

const [written, compiled] = [
  { code: source },
  transformSync(source, { minifyWhitespace: true, sourcemap: true }),
].map((plain) => ({ plain, rewritten: rewrite(plain, source) }));
// Counting slows all code down, so it starts only now.
post("Profiler.enable");
post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });

for (const [kind, { plain, rewritten }, guarded] of [
  ["JavaScript", written, true],
  ["compiled code", compiled, true],
  ["code that meets an older check", written, false],
]) {
  await TEST(`${kind} does, throws and covers the same`, async () => {
    test_timeout(120_000);
    check_int(rewritten.code.split("tapcheck:1:").length, ">", conditions.length * 0.8);
    const [before, after] = [await observe(plain, guarded), await observe(rewritten, guarded)];
    const wrong = conditions
      .map((condition, index) => ({ condition, logs: [after.logs[index], before.logs[index]] }))
      .filter(({ logs }) => JSON.stringify(logs[0]) !== JSON.stringify(logs[1]))
      .sort((one, other) => one.condition.length - other.condition.length);
    for (const { condition, logs } of wrong.slice(0, 8))
      test_msg("%s\n  %j\n  %j", condition, ...logs);
    check_int(wrong.length, "==", 0);
    check_eq(coverage(rewritten, after.runs), coverage(plain, before.runs));
    const checked = before.logs.filter((log) => log.some((entry) => entry?.[0] === "check"));
    check_int(checked.length, ">", conditions.length / 4);
  });
}

test_done();
