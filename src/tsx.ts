// For `node --import`: from here tsx resolves to tapcheck's own copy, wherever the tests are.
import "tsx";
import { ownFile, requireOwn } from "./system/own-files.ts";

if (process.env.TAPCHECK_SCRIPTS) requireOwn(ownFile("keep-scripts.cjs"));
