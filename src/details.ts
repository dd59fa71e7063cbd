// What a check loads when it has failed.
export * from "./checks/details/all.ts";
