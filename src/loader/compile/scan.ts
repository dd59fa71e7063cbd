// The former names, until their users have moved to syntax/.
import type { Request } from "../../syntax/facts.ts";
import { requestsIn } from "./compile.ts";

export type { Request };
export const tokensOf = (text: string): string => text;
export const scan = (text: string): { requests: Request[] } => ({ requests: requestsIn(text) });
