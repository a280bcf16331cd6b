/** The outputs of all species at one time. */
import { lazy, sum } from '../../algebra/collections';
import { withResources } from '../../algebra/resources';
import { BACKGROUND, spaceDimension } from '../../mesh/mesh';
import { stacked } from '../over-time';
import type { Evaluation } from '../physics';
import { unitOf, type OutputContext } from '../scalar/outputs/context';
import { metres } from '../scalar/problem';
import { balance as balanced, inflowOf, outflow, unitOfAmount, type Inflow } from '../transport/flow';
import type { TransportOutput } from '../transport/model';
import { evaluate } from '../transport/outputs';
import type { Equations } from './equations';
import { contextOf, type Moment } from './moment';
import { pointsOn, speedOutOf, valueOnFlank } from './surfaces';
import type { Terms } from './terms';

/**
 * By diffusion and with the flow. What slopes give is corrected by what each slot takes in. A bounded model counts the
 * heat that is carried from 0 K, and so adds that of its reference.
 */
function inflowsOf(
  context: OutputContext,
  { space, flow, stated }: Terms,
  { values, ledger }: Moment,
): Inflow[] {
  const flanks = space.flanks
    .flat()
    .filter(({ facet, side }) => context.field.solvedSides(facet).includes(side));
  const [slots, volumes] = [new Map<Inflow, Int32Array>(), new Map<Inflow, number>()];
  const inflows = flanks.map((flank) => {
    const inflow = inflowOf(context, flank.facet, flank.side);
    for (const place of flow.fills(flank.region) ? pointsOn(space, flank) : []) {
      const speed = place.measure * speedOutOf(flow, flank, place);
      const carried = (inflow.isGiven ? Math.max(0, speed) : speed) * valueOnFlank(flank, place, values);
      place.tests.forEach((test, k) => (inflow.flows[k] -= carried * test));
      volumes.set(inflow, (volumes.get(inflow) ?? 0) + speed);
    }
    slots.set(inflow, flank.slots);
    return inflow;
  });
  balanced(
    inflows,
    (inflow) => slots.get(inflow)!,
    (slot) => ledger.taken[slot],
  );
  const reference = stated.model.physics.exterior ? 0 : (context.problem.wiring.reference ?? 0);
  for (const [inflow, volume] of volumes) inflow.flows[0] -= reference * volume;
  return inflows;
}

function balanceOf(context: OutputContext, terms: Terms, { balance, ledger }: Moment): Evaluation {
  const [{ problem, mesh }, { gained, produced, left }] = [context, balance];
  const [factor, { inTime }] = [metres(problem) ** (spaceDimension(mesh) - 2), terms.stated.model.physics];
  const entries = { ...(inTime && { gained }), produced, left, imbalance: produced - left - (gained ?? 0) };
  const passing = sum(ledger.taken.map(Math.abs)) * (inTime?.end ?? 1);
  const held = inTime ? sum(terms.initiallyStored().map(Math.abs)) : 0;
  return {
    values: Object.values(entries).map((value) => factor * value),
    unit:
      problem.physics === 'heat'
        ? unitOf(context, inTime ? 'J' : 'W')
        : `${unitOfAmount(context)}${inTime ? '' : '/s'}`,
    axes: [{ name: 'term', labels: Object.keys(entries) }],
    naturalScale: factor * (passing + held),
    kind: 'integral',
  };
}

/** Far away u = C ln r, and so the exterior takes in −2πC times its diffusion. */
function logCoefficient({ field }: OutputContext, { space, outside }: Terms, { ledger }: Moment): Evaluation {
  const taken = sum(ledger.taken.filter((_, slot) => space.regionOf[slot] === BACKGROUND));
  return {
    values: [-taken / (2 * Math.PI * outside)],
    unit: '',
    axes: [],
    naturalScale: field.voltageScale,
    kind: 'integral',
  };
}

/** That of the eddy currents, at the power that is on. */
function lossOf({ stated }: Terms, name: string): Evaluation {
  const { power, supply } = stated.model.physics.induction!;
  const { values, unit, naturalScale } = supply!.outputOf(name);
  return { values: [power.at(0, 0, 0) * values[0]], unit, axes: [], naturalScale, kind: 'energy' };
}

function evaluateOne(
  context: OutputContext,
  terms: Terms,
  moment: Moment,
  output: TransportOutput,
): Evaluation {
  if (output.type === 'balance') return balanceOf(context, terms, moment);
  if (output.type === 'loss') return lossOf(terms, output.name);
  if (output.type === 'logCoefficient') return logCoefficient(context, terms, moment);
  if (output.type === 'flux' || output.type === 'heatFlow')
    return outflow(context, output.on, inflowsOf(context, terms, moment));
  return evaluate(context, output);
}

/** Where the model has species, an output that names none has them as its first axis. */
export function outputsAt({ terms, space, options }: Equations, moments: readonly Moment[]): Evaluation[] {
  const { outputs, physics } = terms[0].stated.model;
  return withResources(({ own }) => {
    const contexts = terms.map(({ problem }, s) =>
      lazy(() => {
        const context = contextOf(space, problem, moments[s], options);
        own(context.field);
        return context;
      }),
    );
    return outputs.map((output) => {
      const of = (s: number): Evaluation => evaluateOne(contexts[s](), terms[s], moments[s], output);
      if (output.species !== undefined || !physics.species) return of(output.species ?? 0);
      return stacked(
        physics.species.map((_, s) => of(s)),
        { name: 'species', labels: physics.species.map(({ name }) => name) },
      );
    });
  });
}
