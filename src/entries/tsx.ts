// For `node --import`: from here tsx resolves to tapcheck's own copy, wherever the tests are.
import { loadPart } from "../system/parts.ts";
import "tsx";

if (process.env.TAPCHECK_SCRIPTS) loadPart("keep-scripts");
