// What the loader loads to explain an error, or a replacement that nothing has imported.
export { adviseOnUse, findMistake } from "../loader/advice.ts";
export { ImportGraph } from "../loader/import-graph.ts";
