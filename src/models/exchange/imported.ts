import type { ModelHeader } from "../model";

/** The options and the report of a model that another program fitted. Its file says nothing of how the fit went. */
export function importedFit(
  solver: "libsvm" | "liblinear",
  options: ModelHeader["options"] & { readonly method: string },
): Pick<ModelHeader, "options" | "report"> {
  const unknown = { objective: null, gap: null, iterations: 0, converged: true, seconds: 0, warnings: [] };
  return { options, report: { method: options.method, solver, ...unknown } };
}
