// For `node --import`: from here tsx resolves to tapcheck's own copy, wherever the tests are.
import { completeTsx, whyTsx } from "../loader/tsx.ts";
import { loadPart } from "../system/parts.ts";
import "tsx";

// With no environment, the only reason for tsx is a Node whose hooks are not reliable.
completeTsx(whyTsx({}) === undefined);
if (process.env.TAPCHECK_SCRIPTS) loadPart("keep-scripts");
