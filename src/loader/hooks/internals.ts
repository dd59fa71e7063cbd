export * from "../../system/internals/node-loader.ts";
