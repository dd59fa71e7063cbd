// What `as_checks` loads.
export { wrapLibrary } from "../checks/libraries/stand-in.ts";
