// What a rewritten `check` tells the runtime about its condition. The call
//
//     check(a === b)
//
// is compiled to one that keeps each operand in a slot of an array as it is evaluated:
//
//     check(($check = [,,,])[0] = ($check[1] = a) === ($check[2] = b), "<outline>", $check, $check = 0)
//
// It needs nothing from outside its own function, and a `check` that knows nothing of this ignores
// the further arguments. So it still runs when it is sent as text, or meets an older runtime.

/** Starts the outline, which goes on as the JSON of a `Part`. Another format needs another mark. */
export const OUTLINE = "tapcheck:1:";

/** The property of `check` that holds a `MethodGuard`, and so tells it from any other function. */
export const GUARD = "$method";

/**
 * Called between reading a method into a slot and calling it. It makes a call of what is no
 * function throw as the plain code would have, where the engine names the callee `text`.
 */
export type MethodGuard = (slots: unknown[], slot: number, text: string) => void;

/** A value that a part was made from. Its slot is a hole if it was never evaluated. */
export interface Input {
  slot: number;
  /** As the user wrote it. */
  text: string;
  /** It stands before a dot; "changed" if the method is one that is known to change it. */
  receiver?: true | "changed";
}

/** The condition, or a piece of it that can decide its outcome. */
export interface Part {
  slot: number;
  text: string;
  /** That of a comparison or of `!`, `&&`, `||`, `??` or `?:`; or else "name" or "literal". */
  operator?: string;
  /** The operands of `!`, `&&`, `||`, `??` and `?:`. */
  parts?: Part[];
  /** The slots of a comparison's sides. */
  sides?: [number, number];
  inputs?: Input[];
}
