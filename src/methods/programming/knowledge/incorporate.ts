import type { Steps } from "../../../../bindings/job";
import type { Vector } from "../../../optimize/vector";
import { type Features, featuresOf } from "../../algebra/kernel-features";
import type { Fit, FitContext } from "../../definition";
import { invalidOption } from "../../options/option";
import { type Problem, entriesOf } from "../../problems";
import type { ProgramSettings } from "../frame";
import type { HingeProblem } from "../hinge-problem";
import { type Sample, drawSamples, withRows } from "./added-rows";
import { checkInhabited, dot } from "./geometry";
import { type Harm, harmOf } from "./harm";
import { type KnowledgeSettings, USUAL_SAMPLES, knowledgeWeightOf } from "./options";
import { kernelPolyhedra, kernelRows, linearPolyhedra } from "./polyhedra";
import { type Regions, regionsOf } from "./regions";
import { KnowledgeTerm } from "./term";
import { warnOfHarm, warnOfNewClasses } from "./warnings";

/** Samples reach just past the faces, since the boundary may bulge inwards between them. */
const SAMPLE_DEPTHS = { depth: 1.03, crowdedDepth: 0.99 };
/** A whole margin at the very edge of a set takes steep weights, which drown what the rows say elsewhere. */
const NARROW_MARGINS = [0.001, 0.03];
/** The points on which a kernel model shows whether it obeys the sets. */
const PROBES = { count: 3 * USUAL_SAMPLES, depth: 1, crowdedDepth: 0.9 };
/** At a high weight, kernelised conditions can be too ill-conditioned for the simplex method. Samples take far fewer. */
const PIVOTS_FOR_CONDITIONS = { least: 1000, perRow: 10 };

type Settings = ProgramSettings & KnowledgeSettings;

/** What the machines are fitted to, with the knowledge taken in. */
export interface Informed {
  readonly context: FitContext;
  readonly features: Features;
  /** For each machine of an attempt that has another behind it. */
  readonly mostPivots?: number;
  /** The terms of one machine. It changes the problem itself where that is all that a term would do. */
  termsOf?(this: void, problem: Problem, hinges: HingeProblem): KnowledgeTerm[];
  /** To be shown each machine's weights, with the bias last. */
  inspect?(this: void, problem: Problem, weights: Vector): Steps;
}

type FitMachines = (informed: Informed) => Steps<Fit>;

/** The y of a class in a problem; 0 if it takes no part. */
function sideOf(target: number, { positive, negative = target }: Problem): number {
  return target === positive ? 1 : target === negative ? -1 : 0;
}

/** Each set as constraints, (3.15) or (3.36). The probes become the last rows of the data. */
function* asConditions(
  given: FitContext,
  settings: Settings,
  knowledge: Regions,
  probes: readonly Sample[],
  onHarm: (problem: Problem, harm: Harm) => void,
): Steps<Informed> {
  // As rows, the faces also bring in the columns that sparse data never uses.
  const faces = knowledge.regions.flatMap((region) => region.faces.map((values) => ({ values })));
  const context = { ...given, data: withRows(given, knowledge.features, [], 0, [...faces, ...probes]) };
  const features = yield* featuresOf(context, settings, true);
  const { x, basis } = features;
  const polyhedra = basis
    ? yield* kernelPolyhedra(context, knowledge, x, basis, given.data.x.rows)
    : linearPolyhedra(context, knowledge);
  const weight = knowledgeWeightOf(settings);
  const mentioned = new Set(knowledge.features);
  const { used } = context.data.x.columnMap;
  const hasEndlessFeatures = !basis && weight > 0 && mentioned.size < x.features;
  const takesPart = (problem: Problem): boolean => knowledge.regions.some(({ target }) => sideOf(target, problem));

  return {
    context,
    features,
    termsOf(problem, { engine, scope, prices }) {
      const terms = knowledge.regions.flatMap(({ target }, at) => {
        const y = sideOf(target, problem);
        return y ? new KnowledgeTerm(engine, scope, polyhedra[at], y, weight) : [];
      });
      // A set has no end along a feature that no face mentions, so all of that feature's weight is a violation.
      if (hasEndlessFeatures)
        prices.view.set(Array.from(used, (feature) => (mentioned.has(feature) ? 1 : 1 + weight * terms.length)));
      return terms;
    },
    *inspect(problem, weights) {
      const harm = takesPart(problem) && (yield* harmOf(context, settings, features, problem, weights));
      if (harm) onHarm(problem, harm);
    },
  };
}

/** Each set as points drawn from it (Remark 3.2.3), each of which costs knowledgeWeight·max(0, 1 − y·f/margin). */
function* asSamples(
  given: FitContext,
  settings: Settings,
  knowledge: Regions,
  probes: readonly Sample[],
  margin: number,
): Steps<Informed> {
  const { knowledgeSamples: count = USUAL_SAMPLES, seed, C } = settings;
  if (count === 0)
    throw invalidOption("With no data, a kernel needs points to be taken against. Set knowledgeSamples above 0.");
  const samples = yield* drawSamples(given, knowledge, { count, ...SAMPLE_DEPTHS }, seed, 1);
  const data = withRows(given, knowledge.features, samples, knowledgeWeightOf(settings) / C / margin, probes);
  const context = { ...given, data };
  const margins = Float64Array.from(data.rows, (row) => (row < given.data.x.rows ? 1 : margin));
  return {
    context,
    features: yield* featuresOf(context, settings, true),
    termsOf(problem, { aims, y }) {
      aims.view.set(entriesOf(problem, margins));
      aims.product(aims, y);
      return [];
    },
  };
}

/** The fit, unless one of its machines puts a probe on the wrong side while there is time for another. */
function* fitIfObeyed(informed: Informed, probes: readonly Sample[], fitMachines: FitMachines): Steps<Fit | undefined> {
  const { context, features } = informed;
  const first = context.data.x.rows - probes.length;
  const rows = features.basis && probes.length ? yield* kernelRows(context, features.basis, first, probes.length) : [];
  const broken: Problem[] = [];
  function* inspect(problem: Problem, weights: Vector): Steps {
    const isWrong = ({ target }: Sample, at: number): boolean => {
      const y = sideOf(target, problem);
      return y !== 0 && y * (dot(rows[at], weights.view) + weights.view[features.x.features]) <= 0;
    };
    if (probes.some(isWrong)) broken.push(problem);
    if (broken.length === 0 && informed.inspect) yield* informed.inspect(problem, weights);
  }
  const fit = yield* fitMachines({ ...informed, inspect });
  return broken.length === 0 || context.supervisor.isOutOfTime ? fit : undefined;
}

export function* fitWithKnowledge(context: FitContext, settings: Settings, fitMachines: FitMachines): Steps<Fit> {
  const { data, supervisor } = context;
  const { knowledge: sets = [], knowledgeSamples, kernel, seed } = settings;
  if (sets.length === 0) return yield* fitMachines({ context, features: yield* featuresOf(context, settings, true) });
  const knowledge = regionsOf(context, sets);
  knowledge.regions.forEach(checkInhabited);
  warnOfNewClasses(context, knowledge);
  const hasRows = data.rows.length > 0;
  if (kernel === "linear" || (hasRows && (knowledgeSamples === 0 || knowledgeWeightOf(settings) === 0))) {
    const warn = (problem: Problem, harm: Harm): void => warnOfHarm(context, kernel, problem, harm);
    return yield* fitMachines(yield* asConditions(context, settings, knowledge, [], warn));
  }

  // Linear conditions are the rule itself. Kernelised ones only resemble it: a model can meet them and break the rule,
  // or be ruined by them far from the sets. So ever firmer ways are tried, until one gives a model that obeys.
  const probes = hasRows ? yield* drawSamples(context, knowledge, PROBES, seed, 2) : [];
  if (hasRows && knowledgeSamples === undefined) {
    const harmed: Problem[] = [];
    const conditions = yield* asConditions(context, settings, knowledge, probes, (problem) => harmed.push(problem));
    const mostPivots = PIVOTS_FOR_CONDITIONS.least + PIVOTS_FOR_CONDITIONS.perRow * data.rows.length;
    const fit = yield* fitIfObeyed({ ...conditions, mostPivots }, probes, fitMachines);
    if (fit && ((supervisor.converged && harmed.length === 0) || supervisor.isOutOfTime)) return fit;
    const fault = `gave a model that ${fit ? "gets many more rows wrong" : "breaks the knowledge sets"}`;
    supervisor.warn(
      `The kernelised conditions ${supervisor.converged ? fault : "did not converge"}, so ${USUAL_SAMPLES} points drawn from each set stand for them. Set knowledgeSamples to choose: 0 keeps the conditions.`,
    );
  }
  for (const margin of hasRows ? NARROW_MARGINS : []) {
    const narrow = yield* asSamples(context, settings, knowledge, probes, margin);
    const fit = yield* fitIfObeyed(narrow, probes, fitMachines);
    if (fit) return fit;
  }
  return yield* fitMachines(yield* asSamples(context, settings, knowledge, [], 1));
}
