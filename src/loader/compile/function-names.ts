// esbuild renames variables, and keeps functions' names by calling a helper at the top of the module.
// A function that is sent somewhere as text leaves that helper behind. So each call goes: most are
// needless, and the rest are written out in place.
import type { Edit } from "./edit.ts";
import { closerOf, type Token } from "./scan.ts";

const DEFINITION = /\bvar (__name\d*)=\(target\d*,value\d*\)=>/;
const IN_PLACE =
  '((target,value)=>({}).constructor.defineProperty(target,"name",{value,configurable:true}))';

/** Whether the function or class that starts at an index has no name of its own. */
function isAnonymous(at: (index: number) => string, first: number): boolean {
  let index = at(first) === "async" ? first + 1 : first;
  if (at(index) === "class") return /^(\{|extends)$/.test(at(index + 1));
  if (at(index) !== "function") return true;
  if (at(++index) === "*") index++;
  return at(index) === "(";
}

/** The edits that leave no call of the helper. */
export function withoutNameHelper(code: string, tokens: Token[]): Edit[] {
  const helper = DEFINITION.exec(code)?.[1];
  const edits: Edit[] = [];
  const at = (index: number): string => tokens[index]?.value ?? "";
  const remove = (first: number, last: number): void => {
    const { start } = tokens[first] as Token;
    edits.push({ at: start, length: (tokens[last] as Token).start + 1 - start, text: "" });
  };
  for (const [index, { value, start }] of helper ? tokens.entries() : []) {
    if (value !== helper || at(index + 1) !== "(" || at(index - 1) === ".") continue;
    const closer = closerOf(tokens, index + 1);
    const name = at(closer - 1).slice(1, -1);
    const isStatement = /^[;{}]?$/.test(at(index - 1)) && /^[;}]$/.test(at(closer + 1));
    const isAssigned =
      /^[=:]$/.test(at(index - 1)) &&
      at(index - 2) === name &&
      at(index - 3) !== "." &&
      name !== "__proto__";
    if (closer === index + 5 && at(index + 2) === name && isStatement) {
      // It follows the declaration of a function that has kept its name.
      remove(index, closer);
    } else if (isAssigned && closer > index + 5 && isAnonymous(at, index + 2)) {
      // JavaScript names an anonymous function after the variable or key that it is given to.
      edits.push({ at: start, length: `${value}(`.length, text: "", like: start });
      remove(closer - 2, closer);
    } else {
      // After a word, as in `return __name(…)`, the space stays; a statement needs no semicolon before it here.
      edits.push({
        at: start,
        length: value.length,
        text: isStatement ? `;${IN_PLACE}` : IN_PLACE,
      });
    }
  }
  return edits;
}
