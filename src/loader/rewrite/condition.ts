// Rewrites one call of `check` as protocol/condition.ts describes. It adds no branch and no function,
// which coverage would count, and no comma operator, at which a debugger would stop.
import type { AnyNode, CallExpression, MemberExpression } from "acorn";
import { GUARD, type Input, OUTLINE, type Part } from "../../protocol/condition.ts";
import { chainOf, propertyName } from "../../syntax/nodes.ts";
import { originOf } from "../../syntax/origins.ts";
import { lookUp } from "../../syntax/scopes.ts";
import { type Edit, literalOf } from "../compile/edit.ts";
import type { Script } from "../compile/script.ts";
import { bare, engineText, isLiteral } from "./expressions.ts";
import { quote, writtenAs } from "./user-text.ts";

const COMPARISON = /^([=!]==?|[<>]=?)$/;
const VARIABLE = /^(Identifier|ThisExpression)$/;
/** Methods of arrays, maps and sets that change them. */
const CHANGING = /^(pop|push|shift|unshift|splice|sort|reverse|fill|add|set|delete|clear)$/;
/** V8 places a call at the method's name, but at the bracket if that name is one of its keywords. */
const KEYWORD = /^(catch|default|delete|finally|for|in|return|throw|with)$/;
const GAP = /(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)*/y;

/** A call of `check`. */
export interface CheckSite {
  call: CallExpression;
  /** Code that gives the function again, with no other effect. */
  callee: string;
  /** It does not come straight from tapcheck, so only at run time is it known to be ours. */
  indirect: boolean;
}

/** Whether a side of a comparison is only a count or a boolean, so that what it came from tells more. */
function saysLittle(side: AnyNode, other: AnyNode): boolean {
  const [inner, wanted] = [bare(side), bare(other)];
  if (wanted.type === "Literal" && typeof wanted.value === "boolean") return true;
  const node = inner.type === "ChainExpression" ? inner.expression : inner;
  return node.type === "MemberExpression" && /^(length|size)$/.test(propertyName(node) ?? "");
}

/** Whether a receiver is a value of the test's, and not such as `Math` or `fs`. */
function isWorthShowing(node: AnyNode): boolean {
  if (node.type === "Identifier" && !lookUp(node.name, node)) return false;
  const origin = originOf(node);
  const isModule = origin?.path.length === 0 && !origin.module.endsWith(".json");
  return !isModule && !isLiteral(node) && !/^(Super|MetaProperty)$/.test(node.type);
}

/** Whether a `?.` in this chain can skip its end. Parentheses put inside it would stop that. */
function maySkip(node: AnyNode): boolean {
  return chainOf(node).some((link) => "optional" in link && link.optional);
}

/** A variable, or the property that a compiler has made of an imported one. */
function isName(node: AnyNode, script: Script): boolean {
  if (node.type !== "MemberExpression") return VARIABLE.test(node.type);
  return originOf(node.object)?.path.length === 0 && writtenAs(node, script)?.type === "Identifier";
}

/** Whether a whole condition is explained without its text, which takes time to find. */
function isPlain(node: AnyNode): boolean {
  if (node.type === "BinaryExpression") return COMPARISON.test(node.operator);
  return node.type === "LogicalExpression" || node.type === "ConditionalExpression";
}

function tokenAfter(node: AnyNode, { code }: Script): number {
  GAP.lastIndex = node.end;
  return node.end + (GAP.exec(code)?.[0].length ?? 0);
}

/** The insertions that make a call keep its values in `variable`; none if it has nothing to show. */
export function rewriteCall(site: CheckSite, variable: string, script: Script): Edit[] {
  const insertions: Edit[] = [];
  /** Slot 0 is the whole condition's. */
  let slots = 1;

  function insert(at: number, text: string, like?: number): void {
    insertions.push({ at, text, like });
  }

  /** Puts text around a node, and inside all that has been put around it so far. */
  function enclose({ start, end }: AnyNode, opening: string, closing: string): void {
    insert(start, opening, start);
    insertions.unshift({ at: end, text: closing });
  }

  /** Keeps an expression's value in a new slot. */
  function keep(node: AnyNode): number {
    enclose(node, `(${variable}[${slots}]=`, ")");
    return slots++;
  }

  function input(node: AnyNode): Input[] {
    if (isLiteral(node) || /^(SpreadElement|PrivateIdentifier|Super)$/.test(node.type)) return [];
    return [{ slot: keep(node), text: quote(bare(node), script) }];
  }

  function keepObject(member: MemberExpression, receiver: Input["receiver"]): Input {
    const { object, property, computed } = member;
    // After a call, V8 places the reading of a property at its dot; after our bracket, at its name.
    if (!computed && chainOf(object).some(({ type }) => type === "CallExpression"))
      insert(property.start, "", tokenAfter(object, script));
    return { slot: keep(object), text: quote(bare(object), script), receiver };
  }

  /**
   * Keeps the variable that a chain starts from, and leaves the chain as it is: reading a variable
   * twice has no effect. `names.has(x)` becomes `[slots[1] = names, names.has(x)][1]`.
   */
  function keepStart(chain: AnyNode, receiver: Input["receiver"]): Input[] {
    const start = chainOf(chain).at(-1) as AnyNode;
    if (!VARIABLE.test(start.type) || !isWorthShowing(start)) return [];
    const slot = slots++;
    enclose(chain, `[${variable}[${slot}]=`, "][1]");
    insert(chain.start, `${script.code.slice(start.start, start.end)},`, chain.start);
    return [{ slot, text: quote(start, script), receiver }];
  }

  /**
   * Takes a method call apart, to keep a receiver that may be evaluated only once. With the receiver
   * merely wrapped, "a.b.c is not a function" would name our variable. So `a.b.c(x)` becomes
   * `[slots[1] = (slots[2] = a.b).c, guard(slots, 1, "a.b.c"), call.call(slots[1], slots[2], x)][2]`.
   */
  function keepReceiver(call: CallExpression, callee: MemberExpression): Input[] {
    const [key = "", name] = [propertyName(callee), engineText(callee)];
    const receiver = CHANGING.test(key) ? "changed" : true;
    if (VARIABLE.test(callee.object.type)) return keepStart(call, receiver);
    if (maySkip(call) || name === undefined) return keepStart(call, true);
    const method = slots++;
    enclose(call, `[${variable}[${method}]=`, "][2]");
    const object = keepObject(callee, receiver);
    // An older runtime has no guard, and `?.` would be a branch: `keys` is called, to no effect.
    const found = `${site.callee}.${GUARD}`;
    const guard = `[${variable}.keys,${found}][+!!${found}](${variable},${method},${literalOf(name)})`;
    const bracket = tokenAfter(callee, script);
    insert(bracket, `,${guard},${site.callee}.call.`);
    insert(bracket, "call", callee.computed || KEYWORD.test(key) ? bracket : callee.property.start);
    insert(bracket + 1, `${variable}[${method}],${variable}[${object.slot}],`);
    return [object];
  }

  function keepOwner(member: MemberExpression): Input[] {
    if (maySkip(member.object)) return keepStart(member, true);
    return isWorthShowing(member.object) ? [keepObject(member, true)] : [];
  }

  function inputsOf(expression: AnyNode): Input[] {
    const node = bare(expression);
    if (isName(node, script)) return [];
    switch (node.type) {
      case "ChainExpression":
        return inputsOf(node.expression);
      case "AwaitExpression":
        return inputsOf(node.argument);
      case "CallExpression": {
        const { callee } = node;
        const isMethod = callee.type === "MemberExpression" && isWorthShowing(callee.object);
        return [...(isMethod ? keepReceiver(node, callee) : []), ...node.arguments.flatMap(input)];
      }
      case "MemberExpression":
        return [...keepOwner(node), ...(node.computed ? input(node.property) : [])];
      case "BinaryExpression":
        return [node.left, node.right].flatMap(input);
      default:
        return [];
    }
  }

  /** Rewrites the inside of an expression whose own value is kept in `slot`. */
  function partOf(expression: AnyNode, slot: number): Part {
    const node = bare(expression);
    const part = { slot, text: slot === 0 && isPlain(node) ? "" : quote(node, script) };
    const madeOf = (operator: string, ...operands: AnyNode[]): Part => {
      const parts = operands.map((operand) => partOf(operand, keep(operand)));
      return { ...part, operator, parts };
    };
    if (node.type === "LogicalExpression") return madeOf(node.operator, node.left, node.right);
    if (node.type === "UnaryExpression" && node.operator === "!") return madeOf("!", node.argument);
    if (node.type === "ConditionalExpression")
      return madeOf("?:", node.test, node.consequent, node.alternate);
    if (node.type === "BinaryExpression" && COMPARISON.test(node.operator)) {
      const left = keep(node.left);
      const inputs = saysLittle(node.left, node.right) ? inputsOf(node.left) : [];
      const sides: Part["sides"] = [left, keep(node.right)];
      if (saysLittle(node.right, node.left)) inputs.push(...inputsOf(node.right));
      return { ...part, operator: node.operator, sides, ...(inputs.length > 0 && { inputs }) };
    }
    if (isLiteral(node)) return { ...part, operator: "literal" };
    if (isName(node, script)) return { ...part, operator: "name" };
    return { ...part, inputs: inputsOf(node) };
  }

  const [condition] = site.call.arguments as [AnyNode];
  if (isLiteral(condition)) return [];
  const outline = literalOf(OUTLINE + JSON.stringify(partOf(condition, 0)));
  // The last argument lets go of the values, which a test may expect to be collected.
  const more = `${outline},${variable},${variable}=0`;
  const ifOurs = `...[${more}].slice(0,3*!!${site.callee}.${GUARD})`;
  const start = `(${variable}=[${",".repeat(slots)}])[0]=`;
  return [
    { at: condition.start, text: start, like: condition.start },
    ...insertions,
    { at: (site.call.arguments.at(-1) as AnyNode).end, text: `,${site.indirect ? ifOurs : more}` },
  ];
}
