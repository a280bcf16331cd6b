import { largest } from '../../../algebra/collections';
import { norm } from '../../../geometry/vec3';
import { centroid } from '../../../mesh/simplex-map';
import type { Evaluation } from '../../physics';
import { readerFor } from '../../scalar/outputs/context';
import { overCells } from '../../scalar/outputs/integrals';
import { maximum } from '../../scalar/outputs/maximum';
import { probe } from '../../scalar/outputs/probe';
import type { Probe } from '../../scalar/resolve';
import { beyondTableWarnings } from '../curve';
import type { Coils, Context } from '../problem';
import { Circuits } from './circuit';
import { forceOrTorque } from './force';

/** Against the strongest field round the regions that it is read in, so that one in a shield is accurate in itself. */
function shieldedProbe(context: Context, output: Probe): Evaluation {
  const [{ mesh, field }, { of, read }, found] = [
    context,
    readerFor(context, output.field),
    probe(context, output),
  ];
  const regions = new Set(field.regionsAt(found.focus!));
  if (of === 'value' || [...regions].some((region) => field.currents.has(region))) return found;
  const strengths = mesh.facets.flatMap(({ tag }, facet) =>
    field
      .solvedSides(facet)
      .flatMap((side) =>
        field.isSurface(facet) && regions.has(mesh.faces[tag][side])
          ? norm(read(field.onFacet(facet, side, centroid(mesh.dimension))))
          : [],
      ),
  );
  return {
    ...found,
    naturalScale: Math.min(found.naturalScale, Math.max(1e-6 * found.naturalScale, largest(strengths))),
  };
}

export function evaluate(context: Context, coils: Coils): Evaluation[] {
  const circuits = new Circuits(context, coils);
  const floor = coils.windings.some(({ winding }) => winding[0].close) ? 10 * coils.tolerance : 0;
  return context.problem.model.outputs.map((output): Evaluation => {
    switch (output.type) {
      case 'probe':
        return { ...shieldedProbe(context, output), floor };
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
    return beyondTableWarnings(name, end, beyond / whole);
  });
}
