export { certainTests } from "./explain/certain-tests.ts";
