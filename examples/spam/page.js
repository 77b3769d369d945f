// With a bundler, import from "widemargin/predict".
import { loadModel } from "./predict.js";

const model = await loadModel("spam.wm");
const [input, meter, verdict] = document.querySelectorAll("textarea, meter, output");

function show() {
  // The classes are in ascending order: ham, then spam.
  const [[, spam]] = model.predictProbability([{ message: input.value }]);
  const isEmpty = input.value.trim() === "";
  meter.value = isEmpty ? 0 : spam;
  verdict.value = isEmpty
    ? "Type a message."
    : `${spam > 0.5 ? "Spam" : "Not spam"}: the chance of spam is ${Math.round(100 * spam)}%.`;
}

input.addEventListener("input", show);
show();
