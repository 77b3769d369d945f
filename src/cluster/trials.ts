// Cross-validation on ranks that each have all the rows, and take some of the settings or some of the folds.
import { WidemarginError } from "../../bindings/errors";
import { sum } from "../data/column-statistics";
import type { Request } from "../methods/options/resolve";
import { type Gradient, addTo } from "../tuning/gradient/fold-gradient";
import type { Slope } from "../tuning/gradient/hypergradient";
import { Folds } from "../tuning/validation/folds";
import type { HeldOut } from "../tuning/validation/held-out";
import type { Setting, Watchers } from "../tuning/validation/separate-fits";
import { Validator, type Verdict, groupsOf } from "../tuning/validation/validator";
import { type SlopeShare, type Venue, here } from "../tuning/venue";
import { type Failure, type Ranks, failureOf } from "./ranks";

/** One of `size` ranks that divide the folds: it takes every `size`-th. */
interface Member {
  readonly rank: number;
  readonly size: number;
}

/** The member's folds, numbered from 0, with the same rows to train on as before. Undefined if it has none. */
function foldsOf({ rank, size }: Member, folds: Folds, { method }: Request): Folds | undefined {
  if (rank >= folds.count) return undefined;
  if (size === 1) return folds;
  const foldOf = folds.foldOf.map((fold) => (fold >= 0 && fold % size === rank ? Math.floor(fold / size) : -1));
  return new Folds(folds.data, method.task, foldOf, 0);
}

/** Undoes `foldsOf`, given each member's results. */
function inOrder(parts: readonly (readonly HeldOut[])[], { count }: Folds): HeldOut[] {
  return Array.from({ length: count }, (_, fold) => parts[fold % parts.length][Math.floor(fold / parts.length)]);
}

/** An error as a value, for one that may end a trial or the search, and need not end the job. */
type Outcome<Value> = Value | { readonly failure: Failure };

function hasFailed<Value extends object>(outcome: Outcome<Value>): outcome is { readonly failure: Failure } {
  return "failure" in outcome;
}

async function attempt<Value>(ranks: Ranks, work: () => Promise<Value>): Promise<Outcome<Value>> {
  try {
    return await work();
  } catch (error) {
    return { failure: failureOf(error, ranks.rank) };
  }
}

/** The values, or the first error. */
function settled<Value extends object>(outcomes: readonly Outcome<Value>[]): Value[] | WidemarginError {
  const failure = outcomes.find(hasFailed)?.failure;
  return failure ? new WidemarginError(failure.code, failure.message) : (outcomes as Value[]);
}

/**
 * Settings that share kernel values stay on one rank, so that none are computed twice. The ranks take such groups in
 * waves, and several ranks divide a group's folds only when a wave has too few groups to go round.
 */
class RanksValidator extends Validator {
  private own: { readonly key: string; readonly validator: Validator | undefined } | undefined;

  constructor(
    private readonly ranks: Ranks,
    folds: Folds,
    variesGamma?: boolean,
  ) {
    super(folds, variesGamma);
  }

  override async *validate(settings: readonly Setting[], watchers: Watchers): AsyncGenerator<[number, Verdict]> {
    const { ranks, folds } = this;
    const groups = [...groupsOf(settings).values()];
    for (let first = 0; first < groups.length; first += ranks.size) {
      const wave = groups.slice(first, first + ranks.size);
      const team = ranks.rank % wave.length;
      const member = { rank: Math.floor(ranks.rank / wave.length), size: Math.ceil((ranks.size - team) / wave.length) };
      const show = (fraction: number): void => watchers.show((first + fraction * wave.length) / groups.length);
      const own = wave[team].map((place) => settings[place]);
      const all = ranks.gather(await attempt(ranks, () => this.validateAs(member, own, { ...watchers, show })));
      const teams = wave.map((_, at) => settled(all.filter((_, rank) => rank % wave.length === at)));
      for (const [at, members] of teams.entries()) {
        if (members instanceof WidemarginError) continue;
        for (const [setting, place] of wave[at].entries()) {
          const parts = settled(members.map((verdicts) => verdicts[setting]));
          yield [place, parts instanceof WidemarginError ? parts : inOrder(parts, folds)];
        }
      }
      // As when time runs out on one rank: what the other teams have finished counts, and then all stop.
      for (const members of teams) if (members instanceof WidemarginError) throw members;
    }
  }

  override close(): void {
    this.own?.validator?.close();
  }

  private async validateAs(
    member: Member,
    settings: readonly Setting[],
    watchers: Watchers,
  ): Promise<Outcome<readonly HeldOut[]>[]> {
    const key = JSON.stringify(member);
    if (this.own?.key !== key) {
      this.close();
      const folds = foldsOf(member, this.folds, settings[0].request);
      this.own = { key, validator: folds && new Validator(folds, this.variesGamma) };
    }
    const outcomes = settings.map((): Outcome<readonly HeldOut[]> => []);
    for await (const [at, verdict] of this.own.validator?.validate(settings, watchers) ?? [])
      outcomes[at] = verdict instanceof WidemarginError ? { failure: failureOf(verdict, this.ranks.rank) } : verdict;
    return outcomes;
  }
}

const NO_SLOPE: Slope = { folds: [], loss: NaN, gradient: new Map() };

/** The mean over the folds. A rank whose folds do not define the loss has no say. */
function meanSlope(parts: readonly Slope[], folds: Folds): Slope {
  const defined = parts.filter(({ loss }) => !Number.isNaN(loss));
  const count = sum(defined.map((part) => part.folds.length));
  const gradient: Gradient = new Map();
  for (const part of defined)
    part.gradient.forEach((value, key) => addTo(gradient, key, (value * part.folds.length) / count));
  const loss = sum(defined.map((part) => part.loss * part.folds.length)) / count;
  const heldOut = parts.map((part) => part.folds);
  return { folds: inOrder(heldOut, folds), loss, gradient };
}

function slopeShare(ranks: Ranks, folds: Folds, request: Request): SlopeShare {
  // Probabilities are calibrated on all the folds together, so those stay on rank 0.
  const size = request.candidates[0].options.probability ? 1 : ranks.size;
  const own = ranks.rank < size ? foldsOf({ rank: ranks.rank, size }, folds, request) : undefined;
  return {
    folds: own ?? folds,
    async join(slopeOf) {
      const parts = settled(ranks.gather(own ? await attempt(ranks, slopeOf) : NO_SLOPE));
      if (parts instanceof WidemarginError) throw parts;
      return meanSlope(parts.slice(0, size), folds);
    },
  };
}

/** Every rank runs the same search, and sees every result. `threads` are for the refit, which rank 0 does alone. */
export function onRanks(ranks: Ranks, threads: number | undefined): Venue {
  return {
    ...here,
    validator: (folds, variesGamma) => new RanksValidator(ranks, folds, variesGamma),
    slopeShare: (folds, request) => slopeShare(ranks, folds, request),
    adjourn: () => ranks.dismissOthers(),
    refit: (data, options, runtime, details) => here.refit(data, options, { ...runtime, threads }, details),
  };
}
