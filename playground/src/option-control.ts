// A control for any option, from what the registry says of it.
import type { Json, OptionDescription } from "widemargin";
import { element } from "./dom";
import { sentence } from "./format";

type OnChange = (value: Json | undefined) => void;

/** A precomputed kernel takes a matrix of its values, which no drawing or table is. */
const UNSUITABLE = ["precomputed"];

const steps = (length: number, step: (at: number) => number): number[] =>
  Array.from({ length }, (_, at) => Number(step(at).toPrecision(3)));
/** 1, 2, 5, 10, … from one power of ten to another. */
const ladder = (first: number, last: number): number[] =>
  steps(3 * (last - first) + 1, (at) => [1, 2, 5][at % 3] * 10 ** (first + Math.floor(at / 3)));

/** The stops of a slider, or none if the option takes no numbers. */
function stopsOf({ accepts, default: usual }: OptionDescription): number[] {
  const size = typeof usual === "number" && usual > 0 ? Math.round(Math.log10(usual)) : 0;
  const isWhole = ![0.25, 1.5].some(accepts);
  const stops = isWhole
    ? [...steps(10, (at) => at), ...ladder(1, size + 2)]
    : accepts(100)
      ? [0, ...ladder(size - 3, size + 3)]
      : [0, 0.01, 0.02, ...steps(40, (at) => (at + 1) / 20)];
  return stops.filter(accepts);
}

function textOf(value: Json | undefined): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "");
}

/** JSON, or else a bare word. */
function valueOf(text: string): Json | undefined {
  try {
    return text.trim() ? (JSON.parse(text.trim().replace(/^(-?)\./, "$10.")) as Json) : undefined;
  } catch {
    return text.trim();
  }
}

function menu(option: OptionDescription, value: Json | undefined, onChange: OnChange): HTMLElement[] {
  const choices = (option.choices ?? []).filter((choice) => !UNSUITABLE.includes(String(choice)));
  const values = option.default === undefined ? [undefined, ...choices] : choices;
  const select = element("select", {}, ...values.map((choice) => new Option(textOf(choice) || "default")));
  select.selectedIndex = values.findIndex((choice) => choice === (value ?? option.default));
  select.onchange = () => onChange(values[select.selectedIndex]);
  return [select];
}

function field(option: OptionDescription, value: Json | undefined, onChange: OnChange): HTMLElement[] {
  const stops = stopsOf(option);
  const placeholder = textOf(option.default) || "default";
  const input = element("input", { type: "text", value: textOf(value), placeholder, spellcheck: false });
  const slider = element("input", { type: "range", max: String(stops.length - 1), ariaLabel: `${option.name} slider` });
  const showValue = (): void => {
    const shown = valueOf(input.value) ?? option.default;
    const above = stops.findIndex((stop) => stop >= (typeof shown === "number" ? shown : 1));
    slider.valueAsNumber = above < 0 ? stops.length - 1 : above;
    slider.ariaValueText = textOf(shown) || option.defaultText;
    input.ariaInvalid = String(shown !== undefined && !option.accepts(shown));
  };
  input.onchange = () => {
    showValue();
    onChange(valueOf(input.value));
  };
  slider.oninput = () => {
    input.value = String(stops[slider.valueAsNumber]);
    input.dispatchEvent(new Event("change"));
  };
  showValue();
  return stops.length > 1 ? [input, slider] : [input];
}

export function optionControl(option: OptionDescription, value: Json | undefined, onChange: OnChange): HTMLElement {
  const isClosed = option.choices?.length && ![1, 0.5, [1], {}].some(option.accepts);
  const [control, ...rest] = (isClosed ? menu : field)(option, value, onChange);
  const help =
    sentence(option.summary) + (isClosed ? "" : ` It is ${option.expects}; by default, ${option.defaultText}.`);
  control.id = `option-${option.name}`;
  control.setAttribute("aria-describedby", `${control.id}-help`);
  return element(
    "div",
    { className: "row", title: help },
    element("label", { htmlFor: control.id }, option.name),
    control,
    ...rest,
    element("p", { className: "note", id: `${control.id}-help` }, help),
  );
}
