export const slackMethods = {};
