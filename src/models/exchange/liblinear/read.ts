import { counted } from "../../../data/describe";
import { MOST_CLASSES } from "../../../data/labels";
import { readClassCount, readLabels } from "../labels";
import { plainText } from "../sniff";
import { WordReader, damagedModel, readFields, required } from "../text";
import { type LiblinearFile, SOLVER_TYPES, type SolverType, isRegression, machinesIn } from "./file";

interface Fields {
  solver_type: SolverType;
  nr_class: number;
  label: number[];
  nr_feature: number;
  bias: number;
}

function readHeader(text: WordReader): Omit<LiblinearFile, "weights"> {
  const fields = readFields<Fields>(
    text,
    {
      solver_type: () => text.named<SolverType>("a solver", SOLVER_TYPES),
      nr_class: () => readClassCount(text, MOST_CLASSES),
      label: (before) => readLabels(text, required(text, before, "nr_class")),
      nr_feature: () => text.integer("nr_feature"),
      bias: () => text.number("bias"),
    },
    "w",
  );
  const field = <Name extends keyof Fields>(name: Name): Fields[Name] => required(text, fields, name);
  const solver = field("solver_type");
  if (isRegression(solver) && field("nr_class") !== 2) throw text.fault(`nr_class must be 2 for ${solver.name}`);
  const labels = isRegression(solver) ? [] : field("label");
  return { solver, labels, features: field("nr_feature"), bias: field("bias") };
}

/** Reads a model file of LIBLINEAR. */
export async function readLiblinearFile(file: Uint8Array): Promise<LiblinearFile> {
  const text = new WordReader(await plainText(file), damagedModel("LIBLINEAR"));
  const header = readHeader(text);
  const machines = machinesIn(header);
  const count = machines * (header.features + Number(header.bias >= 0));
  const weights = text.room(count, counted(count, "weight"));
  for (let at = 0; at < count; at++) {
    weights[at] = text.number("a weight");
    if ((at + 1) % machines === 0) text.endLine();
  }
  if (!text.isAtEnd) throw text.fault(`it goes on after its ${counted(count, "weight")}`);
  if (header.bias > 0 && !weights.subarray(-machines).every((weight) => Number.isFinite(weight * header.bias)))
    throw text.fault("bias times its weight overflows");
  return { ...header, weights };
}
