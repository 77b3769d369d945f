// A classifier from rules and no data: two rules of thumb on the recurrence of breast cancer, after those in
// Fung's dissertation. They illustrate the method and are no medical advice.
import { train } from "widemargin";

const knowledge = [
  { label: "recur", when: ["size >= 4", "nodes >= 5"] },
  { label: "clear", when: ["size <= 1.9", "nodes <= 0"] },
];
const model = await train({ x: [], y: [] }, { method: "lp-svc", knowledge });

const patients = [
  { size: 5.5, nodes: 8 },
  { size: 3, nodes: 4 },
  { size: 2.5, nodes: 1 },
  { size: 1.2, nodes: 0 },
];
model.predict(patients).forEach((label, row) => console.log(`${JSON.stringify(patients[row])}: ${label}`));
