import { sum } from '../../algebra/collections';
import {
  addMultiple,
  addToEntry,
  complexZeros,
  entryOf,
  lengthOf,
  modulus,
  over,
  partOf,
  plus,
  times,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import { complexGmres } from '../../algebra/complex-gmres';
import { withResources } from '../../algebra/resources';
import { currentElement } from '../../boundary/currents';
import type { SolveOptions } from '../physics';
import type { WavePolyhedra } from '../polyhedral/waves';
import { currentInverse, fieldInverse } from './blocks';
import { divergenceMatrix } from './operators';
import { addMapped } from './phasors';
import { fillInnerEdges } from './polyhedra';
import { isBareMetal, type MaxwellProblem } from './problem';
import type { Spaces } from './spaces';
import { MaxwellSystem, type State } from './system';

function joined(
  parts: readonly ComplexVector[],
  length = sum(parts.map(({ re }) => re.length)),
): ComplexVector {
  const whole = complexZeros(length);
  let next = 0;
  for (const { re, im } of parts) {
    whole.re.set(re, next);
    whole.im.set(im, next);
    next += re.length;
  }
  return whole;
}

/**
 * The normal fields div J/kε and div M/kμ. The iteration's norm takes them in, since at low frequencies the currents that
 * carry them are too small to count.
 */
function normalFields({ boundaries }: Spaces): (state: State) => ComplexVector[] {
  const readers = boundaries.map((boundary) => {
    const { panels, order, size, incident, toElectric, toMagnetic } = boundary;
    const [divergence, nodes] = [divergenceMatrix(boundary), currentElement(order).divergences.length];
    const sizes = panels.map(({ length }) => 2 * nodes * incident.wavenumber * length);
    const read = (current: ComplexVector, medium: Complex): ComplexVector => {
      const { re, im } = addMapped(nodes * panels.length, divergence, current);
      const factor = 1 / Math.max(1, modulus(medium));
      for (let k = 0; k < re.length; k++) {
        re[k] *= factor / sizes[Math.floor(k / nodes)];
        im[k] *= factor / sizes[Math.floor(k / nodes)];
      }
      return { re, im };
    };
    return ({ currents, fields }: State) => [
      read(addMapped(size, toElectric, currents), incident.permittivity),
      ...(toMagnetic.count ? [read(addMapped(size, toMagnetic, fields), incident.permeability)] : []),
    ];
  });
  return (state) => readers.flatMap((read) => read(state));
}

/**
 * How small a part of the solution may be beside the rest, and still be wanted. On a good conductor the tangential E is
 * tiny, and gives the loss. At low frequencies one field may be smaller by a factor of k, but for a wave on bare metal.
 */
function leastShare(
  problem: MaxwellProblem,
  { mesh, boundaries }: Spaces,
  { currents, fields }: State,
): number {
  const contrasts = boundaries.map(({ size, toElectric, toMagnetic }) => {
    const [electric, magnetic] = [
      addMapped(size, toElectric, currents),
      addMapped(size, toMagnetic, fields),
    ].map(lengthOf);
    return electric && magnetic ? 5 * Math.min(electric / magnetic, magnetic / electric) : 1;
  });
  return Math.min(1, isBareMetal(problem, mesh) ? 1 : 10 * problem.wavenumber, ...contrasts);
}

/** Of the iteration. Each finds a smaller part in what the last has left. */
const MOST_ROUNDS = 3;

export interface MaxwellSolution {
  state: State;
  iterations: number;
  converged: boolean;
  /** Twice the absorbed power. */
  losses: number;
  /** By gap, relative to the background's. */
  impedances: Complex[];
}

export function solveMaxwell(
  problem: MaxwellProblem,
  spaces: Spaces,
  options: SolveOptions,
  media?: WavePolyhedra,
): MaxwellSolution {
  const [{ currents, edges }, { tolerance, onProgress }] = [spaces, options];
  const stateOf = (x: ComplexVector): State => ({
    currents: partOf(x, 0, currents.size),
    fields: joined([partOf(x, currents.size, currents.size + edges.size)], edges.fullSize),
  });
  const driven = (state: State): State => {
    edges.liftings.forEach((lifting, port) => {
      for (const [unknown, value] of lifting)
        addToEntry(state.fields, unknown, times(problem.gaps[port].voltage, -value));
    });
    return state;
  };
  const [normals, rest] = [normalFields(spaces), stateOf(complexZeros(currents.size + edges.size))];
  const length = currents.size + edges.size + sum(normals(rest).map(({ re }) => re.length));
  const packed = (state: State): ComplexVector =>
    joined([state.currents, partOf(state.fields, 0, edges.size)], length);
  return withResources((resources) => {
    onProgress('assembling', 0);
    const system = new MaxwellSystem(problem, spaces, tolerance, resources, media);
    onProgress('solving', 0.5);
    const ofCurrents = currentInverse(problem, spaces, resources);
    const ofFields = fieldInverse(problem, spaces, system.local.ofFields, resources);
    const preconditioner = (x: ComplexVector): ComplexVector => {
      const parts = [
        ofCurrents(partOf(x, 0, currents.size)),
        ofFields(partOf(x, currents.size, currents.size + edges.size)),
      ];
      return joined([...parts, ...normals(stateOf(joined(parts)))]);
    };
    const solution = complexZeros(length);
    let [iterations, converged, reached] = [0, true, 1];
    for (let rounds = 0; converged && rounds < MOST_ROUNDS; rounds++) {
      const reduction = Math.max(
        tolerance,
        (tolerance * leastShare(problem, spaces, stateOf(solution))) / reached,
      );
      if (reduction > 0.5) break;
      reached *= reduction;
      const round = complexGmres(
        (x) => packed(system.residual(stateOf(x), false)),
        preconditioner,
        packed(system.residual(driven(stateOf(solution)), true)),
        {
          reduction,
          onStep: iterations ? undefined : (fraction) => onProgress('solving', 0.5 + 0.4 * fraction),
        },
      );
      addMultiple(solution, [-1, 0], round.solution);
      [iterations, converged] = [iterations + round.iterations, round.converged];
    }
    const state = driven(stateOf(solution));
    const reactions = problem.gaps.length ? system.residual(state, true).fields : undefined;
    const impedances = edges.liftings.map((lifting, port) =>
      over(
        problem.gaps[port].voltage,
        lifting.map(([unknown, value]) => times(entryOf(reactions!, unknown), value)).reduce(plus, [0, 0]),
      ),
    );
    if (media) fillInnerEdges(spaces.mesh, spaces.polyhedra!, media, edges, state.fields);
    return { state, iterations, converged, losses: system.losses(state), impedances };
  });
}
