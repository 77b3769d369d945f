export const algebraMethods = {};
