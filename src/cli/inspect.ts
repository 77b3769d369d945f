import type { Command } from "commander";
import type { Model } from "../models/load";
import { loadModel } from "../node/model-files";
import { print, printJson, table } from "./io";
import { contentsOf } from "./model-contents";
import { modelFacts } from "./summary";

function factsOf(model: Model): object {
  const { kind, task, classes, options, report } = model;
  return {
    kind,
    task: task.kind,
    features: model.input.columns,
    classes,
    ...contentsOf(model).facts(),
    options,
    report,
  };
}

export function addCommand(program: Command): void {
  program
    .command("inspect")
    .description("show what a model is and how its fit ended")
    .argument("<model>", "a model file")
    .option("--json", "print it as JSON")
    .action(async (path: string, { json }: { json?: boolean }) => {
      const model = await loadModel(path);
      if (json) printJson(factsOf(model));
      else print(table(modelFacts(model)));
    });
}
