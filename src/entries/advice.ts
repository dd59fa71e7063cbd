// What the loader loads to explain an error.
export { adviseOnUse, findMistake } from "../loader/advice.ts";
