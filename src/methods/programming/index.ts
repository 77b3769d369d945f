export const programmingMethods = {};
