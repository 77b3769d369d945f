export const structuredMethods = {};
