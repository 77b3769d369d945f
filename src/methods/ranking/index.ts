export const rankingMethods = {};
