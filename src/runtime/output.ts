export { note, notice } from "../core/file.ts";
