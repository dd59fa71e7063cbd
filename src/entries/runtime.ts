// The one bundle that holds the core, the runtime and the checks. The build adds as its exports
// whatever the other bundles import of those.
import { provideExplainer } from "../runtime/explainer.ts";
import { loadPart, providePart } from "../system/parts.ts";

provideExplainer(() => loadPart("explain"));
providePart("explain", () => require("./explain.cjs"));
providePart("selector", () => require("./selector.cjs"));
providePart("values", () => require("./values.cjs"));
providePart("libraries", () => require("./libraries.cjs"));
