// What a comparison loads for any object but a plain one or an array, and for `check_like`.

export { instanceContent } from "../checks/values/instances.ts";
export { cutDown, isEmptyPart } from "../checks/values/like.ts";
export { lookAlikesIn } from "../checks/values/look-alikes.ts";
