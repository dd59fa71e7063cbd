// What a comparison loads for any object but a plain one or an array, and for `check_like`.

export { agree, compareHeld } from "../checks/values/compare-instances.ts";
export { instanceContent } from "../checks/values/instances.ts";
export { cutDown, isEmptyPart } from "../checks/values/like.ts";
