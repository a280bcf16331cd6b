import { norm } from '../../../geometry/vec3';
import { quoted } from '../../../project/errors';
import { formatShort } from '../../../project/format-number';
import type { Evaluation } from '../../physics';
import { readerFor } from '../../scalar/outputs/context';
import { overCells } from '../../scalar/outputs/integrals';
import { maximum } from '../../scalar/outputs/maximum';
import { probe } from '../../scalar/outputs/probe';
import type { Coils, Context } from '../problem';
import { Circuits } from './circuit';
import { forceOrTorque } from './force';

export function evaluate(context: Context, coils: Coils): Evaluation[] {
  const circuits = new Circuits(context, coils);
  const floor = coils.windings.some(({ winding }) => winding[0].close) ? 10 * coils.tolerance : 0;
  return context.problem.model.outputs.map((output): Evaluation => {
    switch (output.type) {
      case 'probe':
        return { ...probe(context, output), floor };
      case 'maximum':
        return { ...maximum(context, output), floor };
      case 'force':
      case 'torque':
        return forceOrTorque(context, coils, output);
      case 'energy':
      case 'coenergy':
        return circuits.energy(output.type === 'coenergy');
      case 'fluxLinkage':
        return circuits.fluxLinkage();
      case 'inductanceMatrix':
        return circuits.inductanceMatrix(output.isIncremental);
    }
  });
}

/** Of a body's volume. Its sharp corners pass any table's end. */
const NEGLIGIBLE = 0.005;

export function warningsOn(context: Context): string[] {
  const { read } = readerFor(context, 'magneticField');
  return context.problem.model.bodies.flatMap(({ name, material }, region) => {
    const end = typeof material === 'object' ? material.curve?.unsaturatedEnd : undefined;
    if (!end) return [];
    let [beyond, whole] = [0, 0];
    overCells(
      context,
      [region],
      (reading, _, weight) =>
        ([beyond, whole] = [beyond + (norm(read(reading)) > end[0] ? weight : 0), whole + weight]),
    );
    if (beyond <= NEGLIGIBLE * whole) return [];
    return [
      `In ${formatShort((100 * beyond) / whole, 2)}% of ${quoted(name)} the field is beyond its table, which ends at ${formatShort(end[1])} T before the iron is saturated. It was taken for saturated there; add rows at a higher H.`,
    ];
  });
}
