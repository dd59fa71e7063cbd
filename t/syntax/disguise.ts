// Changes how a program is written, and never what it does.
import { stringOf } from "../../src/syntax/nodes.ts";
import { exportName, knownCalls } from "../../src/syntax/origins.ts";
import { lookUp } from "../../src/syntax/scopes.ts";
import { parse } from "../../src/syntax/tree.ts";

/** Names that mean something elsewhere. */
const NAMES = `emit module extend Internal exports require __dirname describe it test test_done main
  createRequire import_with assert expect __name __toESM self runAsTest`.split(/\s+/);

/** Text that looks like code, or like a hint. */
const DECOYS = [
  'import { test } from "node:test";',
  'import { TEST } from "tapcheck";',
  'await TEST("never", () => {}); test_done(); }',
  'require(name); module.exports = __dirname; import("./rate.ts")',
  "; #hidden = 1; table.get(this); hand(this, 1)",
  "globalThis.registry = 1",
  "v8 start-up is slow; see c8 ignore in the manual",
  "0&&(module.exports={static}) sourceMappingURL=x",
];

function edit(text, edits) {
  return edits
    .toSorted((one, other) => other.start - one.start)
    .reduce(
      (rest, { start, end = start, put }) => rest.slice(0, start) + put + rest.slice(end),
      text,
    );
}

/** What must stand in the place of a variable for it to have another name. */
function renamed(node, name) {
  const { parent } = node;
  if (parent.type === "ImportSpecifier" && parent.start === node.start)
    return `${node.name} as ${name}`;
  const property =
    parent.type === "AssignmentPattern" && parent.left === node ? parent.parent : parent;
  return property.shorthand ? `${node.name}: ${name}` : name;
}

/** Whether others can see a variable's name. */
function isPublic({ parent }) {
  const declaration = parent.type === "VariableDeclarator" ? parent.parent : parent;
  return (
    /^(Class|Export|TS.*(Property|Declaration))/.test(parent.type) ||
    declaration.parent.type.startsWith("Export")
  );
}

function rename({ text, nodes }, random) {
  const variables = nodes.filter(({ type }) => type === "Identifier");
  const uses = new Map();
  for (const node of variables) {
    const binding = lookUp(node.name, node);
    if (binding) uses.set(binding, [...(uses.get(binding) ?? []), node]);
  }
  const free = NAMES.filter((name) => !variables.some((node) => node.name === name));
  const local = [...uses.values()].filter((all) => !all.some(isPublic));
  const edits = [];
  while (free.length > 0 && local.length > 0) {
    const [[name], [all]] = [free, local].map((list) => list.splice(random(list.length), 1));
    for (const node of all)
      edits.push({
        start: node.start,
        end: node.start + node.name.length,
        put: renamed(node, name),
      });
  }
  return edit(text, edits);
}

/** Swaps the arguments of some tests, and rolls others into loops. */
function reshape({ text, nodes }, random) {
  const edits = knownCalls(nodes).flatMap(({ call, origin }) => {
    const [title, body, ...more] = call.arguments;
    if (exportName(origin) !== "TEST" || more.length > 0 || !/^[^%]+$/.test(stringOf(title) ?? ""))
      return [];
    const written = text.slice(title.start, title.end);
    const statement = call.parent.type === "AwaitExpression" ? call.parent.parent : call.parent;
    if (random(2) === 0 || statement.type !== "ExpressionStatement")
      return [
        { start: title.start, end: body.start, put: "" },
        { start: body.end, put: `, ${written}` },
      ];
    return [
      { start: statement.start, put: `for (const eachTitle of [${written}]) ` },
      { start: title.start, end: title.end, put: "eachTitle" },
    ];
  });
  return edit(text, edits);
}

function addDecoys({ text, nodes }, random, withStrings) {
  const bodies = nodes.filter(({ type }) => type === "BlockStatement" || type === "ClassBody");
  const comments = bodies.map(({ start }) => ({
    start: start + 1,
    put: `/* ${DECOYS[random(DECOYS.length)]} */`,
  }));
  const all = `\n${DECOYS.join("\n")}\n`;
  return `${edit(text, comments)}\n/*${all}*/\n${withStrings ? `const decoys = \`${all}\`;` : ""}\n`;
}

/** `random(n)` gives a whole number below n. A string adds a statement, which coverage counts. */
export function disguise(text, file, random, withStrings) {
  return [reshape, rename, addDecoys].reduce(
    (changed, change) => change(parse(changed, file), random, withStrings),
    text,
  );
}
