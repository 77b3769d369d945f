import { priorOptions, signs } from "../linear/options";
import { type Outline, listsByClass } from "../linear/per-feature";
import { invalidOption } from "../options/option";
import { C } from "../options/shared";
import { PRIOR_NAMES, type PriorOptions } from "../stream/machines";

export const slackOptions = { C, signs, ...priorOptions };

export function checkPriors(settings: PriorOptions, data: Outline): void {
  for (const name of PRIOR_NAMES) {
    const list = settings[name];
    if (Array.isArray(list?.[0]))
      throw invalidOption(`Option "${name}" has a list for each class, but constraints have none. Give one list.`);
    if (list) listsByClass(name, list, data);
  }
}
