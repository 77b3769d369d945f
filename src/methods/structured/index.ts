import { sequence } from "./chain/sequence";

export const structuredMethods = { sequence };
