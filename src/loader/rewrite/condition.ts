// Rewrites one call of `check` as protocol/condition.ts describes. It adds no branch and no function,
// which coverage would count, and no comma operator, at which a debugger would stop.
import type { AnyNode, CallExpression, MemberExpression } from "acorn";
import { GUARD, type Input, OUTLINE, type Part } from "../../protocol/condition.ts";
import { keyName, linkBefore } from "../../syntax/nodes.ts";
import { originOf } from "../../syntax/origins.ts";
import { lookUp } from "../../syntax/scopes.ts";
import type { Edit } from "../compile/edit.ts";
import { bare, engineText, hasCall, isLiteral, maySkip } from "./expressions.ts";
import type { UserText } from "./user-text.ts";

const COMPARISON = /^([=!]==?|[<>]=?)$/;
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

/** What rewriting a call needs of its file. */
export interface Context extends UserText {
  code: string;
}

/** A string literal that takes one line. */
function literal(text: string): string {
  return JSON.stringify(text).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");
}

/** Whether a side of a comparison is only a count or a boolean, so that what it came from tells more. */
function saysLittle(side: AnyNode, other: AnyNode): boolean {
  const [inner, wanted] = [bare(side), bare(other)];
  if (wanted.type === "Literal" && typeof wanted.value === "boolean") return true;
  const node = inner.type === "ChainExpression" ? inner.expression : inner;
  return (
    node.type === "MemberExpression" &&
    /^(length|size)$/.test(keyName(node.property, node.computed) ?? "")
  );
}

/** Gathers the insertions for one call, in the order in which they are to stand. */
class Recorder {
  readonly insertions: Edit[] = [];
  /** Slot 0 is the whole condition's. */
  slots = 1;
  private readonly site: CheckSite;
  private readonly variable: string;
  private readonly context: Context;

  constructor(site: CheckSite, variable: string, context: Context) {
    this.site = site;
    this.variable = variable;
    this.context = context;
  }

  private insert(at: number, text: string, like?: number): void {
    this.insertions.push({ at, text, like });
  }

  /** Keeps an expression's value in a new slot. `within` may rewrite what is inside it. */
  private keep<Result>(node: AnyNode, within: (slot: number) => Result): Result {
    const slot = this.slots++;
    this.insert(node.start, `(${this.variable}[${slot}]=`, node.start);
    const result = within(slot);
    this.insert(node.end, ")");
    return result;
  }

  private input(node: AnyNode, receiver?: Input["receiver"]): Input[] {
    if (isLiteral(node) || /^(SpreadElement|PrivateIdentifier|Super)$/.test(node.type)) return [];
    return [this.keep(node, (slot) => ({ slot, text: this.context.quote(bare(node)), receiver }))];
  }

  /** A variable, or the property that a compiler has made of an imported one. */
  private isName(node: AnyNode): boolean {
    if (node.type !== "MemberExpression") return /^(Identifier|ThisExpression)$/.test(node.type);
    return originOf(node.object)?.path.length === 0 && this.context.isVariable(node);
  }

  /** Whether a receiver is a value of the test's, and not such as `Math` or `fs`. */
  private isWorthShowing(node: AnyNode): boolean {
    if (node.type === "Identifier" && !lookUp(node.name, node)) return false;
    const origin = originOf(node);
    const isModule = origin?.path.length === 0 && !origin.module.endsWith(".json");
    return !isModule && !isLiteral(node) && !/^(Super|MetaProperty)$/.test(node.type);
  }

  private receiver(member: MemberExpression, kind: Input["receiver"]): Input {
    const [input] = this.input(member.object, kind) as [Input];
    // After a call, V8 places the reading of a property at its dot; after our bracket, at its name.
    if (!member.computed && hasCall(member.object))
      this.insert(member.property.start, "", this.tokenAfter(member.object));
    return input;
  }

  private tokenAfter(node: AnyNode): number {
    GAP.lastIndex = node.end;
    return node.end + (GAP.exec(this.context.code)?.[0].length ?? 0);
  }

  private argumentsOf(call: { arguments: AnyNode[] }): Input[] {
    return call.arguments.flatMap((argument) => this.input(argument));
  }

  /**
   * Keeps the variable that a chain starts from, and leaves the chain as it is: reading a variable
   * twice has no effect. `names.has(x)` becomes `[slots[1] = names, names.has(x)][1]`.
   */
  private keepStart(chain: AnyNode, within: () => Input[], changed?: AnyNode): Input[] {
    let start = chain;
    for (let link = linkBefore(start); link; link = linkBefore(start)) start = link;
    const isVariable = start.type === "Identifier" || start.type === "ThisExpression";
    if (!isVariable || !this.isWorthShowing(start)) return within();
    const slot = this.slots++;
    this.insert(chain.start, `[${this.variable}[${slot}]=`, chain.start);
    this.insert(chain.start, `${this.context.code.slice(start.start, start.end)},`, chain.start);
    const inputs = within();
    this.insert(chain.end, "][1]");
    const receiver = start === changed ? "changed" : true;
    return [{ slot, text: this.context.quote(start), receiver }, ...inputs];
  }

  /**
   * Takes a method call apart, to keep a receiver that may be evaluated only once. With the receiver
   * merely wrapped, "a.b.c is not a function" would name our variable. So `a.b.c(x)` becomes
   * `[slots[1] = (slots[2] = a.b).c, guard(slots, 1, "a.b.c"), call.call(slots[1], slots[2], x)][2]`.
   */
  private splitCall(
    call: CallExpression,
    callee: MemberExpression,
    name: string,
    receiver: Input["receiver"],
  ): Input[] {
    const { variable, site } = this;
    const method = this.slots++;
    const bracket = this.tokenAfter(callee);
    const key = keyName(callee.property, callee.computed) ?? "";
    const place = callee.computed || KEYWORD.test(key) ? bracket : callee.property.start;
    this.insert(call.start, `[${variable}[${method}]=`, call.start);
    const object = this.receiver(callee, receiver);
    // An older runtime has no guard, and `?.` would be a branch: `keys` is called, to no effect.
    const found = `${site.callee}.${GUARD}`;
    const guard = `[${variable}.keys,${found}][+!!${found}](${variable},${method},${literal(name)})`;
    this.insert(bracket, `,${guard},${site.callee}.call.`);
    this.insert(bracket, "call", place);
    this.insert(bracket + 1, `${variable}[${method}],${variable}[${object.slot}],`);
    const inputs = this.argumentsOf(call);
    this.insert(call.end, "][2]");
    return [object, ...inputs];
  }

  private inputsOfCall(call: CallExpression): Input[] {
    const { callee } = call;
    const rest = (): Input[] => this.argumentsOf(call);
    if (callee.type !== "MemberExpression" || !this.isWorthShowing(callee.object)) return rest();
    const changes = CHANGING.test(keyName(callee.property, callee.computed) ?? "");
    const name = engineText(callee);
    const direct = /^(Identifier|ThisExpression)$/.test(callee.object.type);
    if (direct || maySkip(call) || name === undefined)
      return this.keepStart(call, rest, changes ? callee.object : undefined);
    return this.splitCall(call, callee, name, changes ? "changed" : true);
  }

  private inputsOfMember(member: MemberExpression): Input[] {
    const key = (): Input[] => (member.computed ? this.input(member.property) : []);
    if (maySkip(member.object)) return this.keepStart(member, key);
    return this.isWorthShowing(member.object) ? [this.receiver(member, true), ...key()] : key();
  }

  private inputsOf(expression: AnyNode): Input[] {
    const node = bare(expression);
    if (this.isName(node)) return [];
    switch (node.type) {
      case "ChainExpression":
        return this.inputsOf(node.expression);
      case "AwaitExpression":
        return this.inputsOf(node.argument);
      case "CallExpression":
        return this.inputsOfCall(node);
      case "MemberExpression":
        return this.inputsOfMember(node);
      case "BinaryExpression":
        return [...this.input(node.left), ...this.input(node.right)];
      default:
        return [];
    }
  }

  private parts(...nodes: AnyNode[]): Part[] {
    return nodes.map((node) => this.keep(node, (slot) => this.part(node, slot)));
  }

  /** Rewrites the inside of an expression whose own value is kept in `slot`. */
  part(expression: AnyNode, slot: number): Part {
    const node = bare(expression);
    const part = { slot, text: slot === 0 && this.isPlain(node) ? "" : this.context.quote(node) };
    if (node.type === "LogicalExpression")
      return { ...part, operator: node.operator, parts: this.parts(node.left, node.right) };
    if (node.type === "UnaryExpression" && node.operator === "!")
      return { ...part, operator: "!", parts: this.parts(node.argument) };
    if (node.type === "ConditionalExpression")
      return {
        ...part,
        operator: "?:",
        parts: this.parts(node.test, node.consequent, node.alternate),
      };
    if (node.type === "BinaryExpression" && COMPARISON.test(node.operator)) {
      const inputs: Input[] = [];
      const keepSide = (side: AnyNode, other: AnyNode): number =>
        this.keep(side, (kept) => {
          if (saysLittle(side, other)) inputs.push(...this.inputsOf(side));
          return kept;
        });
      const sides: Part["sides"] = [
        keepSide(node.left, node.right),
        keepSide(node.right, node.left),
      ];
      return { ...part, operator: node.operator, sides, ...(inputs.length > 0 && { inputs }) };
    }
    if (isLiteral(node)) return { ...part, operator: "literal" };
    return this.isName(node)
      ? { ...part, operator: "name" }
      : { ...part, inputs: this.inputsOf(node) };
  }

  /** Whether a whole condition is explained without its text, which takes time to find. */
  private isPlain(node: AnyNode): boolean {
    if (node.type === "BinaryExpression") return COMPARISON.test(node.operator);
    return node.type === "LogicalExpression" || node.type === "ConditionalExpression";
  }
}

/** The insertions that make a call keep its values in `variable`; none if it has nothing to show. */
export function rewriteCall(site: CheckSite, variable: string, context: Context): Edit[] {
  const [condition] = site.call.arguments as [AnyNode];
  if (isLiteral(condition)) return [];
  const recorder = new Recorder(site, variable, context);
  const outline = literal(OUTLINE + JSON.stringify(recorder.part(condition, 0)));
  // The last argument lets go of the values, which a test may expect to be collected.
  const more = `${outline},${variable},${variable}=0`;
  const ifOurs = `...[${more}].slice(0,3*!!${site.callee}.${GUARD})`;
  const start = `(${variable}=[${",".repeat(recorder.slots)}])[0]=`;
  return [
    { at: condition.start, text: start, like: condition.start },
    ...recorder.insertions,
    { at: (site.call.arguments.at(-1) as AnyNode).end, text: `,${site.indirect ? ifOurs : more}` },
  ];
}
