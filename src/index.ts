import "./runtime/start.ts";

export * from "./checks/api.ts";
export * from "./runtime/api.ts";
export type { Condition, ExpectedError, GroupOutcome, Operator, Outcome } from "./runtime/types.ts";
