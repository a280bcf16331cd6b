/** What a model with a flow or in time may get wrong without a sign. */
import { sum } from '../../algebra/collections';
import { addProduct } from '../../algebra/pattern';
import { norm } from '../../geometry/vec3';
import { centroid } from '../../mesh/simplex-map';
import { placeText } from '../../meshing/scene';
import { formatError, formatShort } from '../../project/format-number';
import { shapeOf } from '../scalar/residuals/shape';
import type { TransportModel } from '../transport/model';
import { flowOf, substancesOf, type Flow } from './carried';
import type { Setting } from './equations';
import { convectionMatrix } from './fluxes';
import { needsElements } from './objections';
import { highestPeclet } from './peclet';
import type { Space } from './space';
import { isOpen } from './stated';
import { faceOf, pointsOn, speedOutOf } from './surfaces';

/** Of what crosses the bodies, the share that may appear or vanish in them unremarked. */
const LEAK = 0.02;

export function modelWarnings(model: TransportModel): string[] {
  const { type, inTime, exterior } = model.physics;
  if (type !== 'heat' || !inTime) return [];
  const isCold = !inTime.initial && [...substancesOf(model).values()].some(({ initial }) => !initial);
  return [
    isCold && 'The model starts at 0 K, since it has no "initial" temperature.',
    exterior && 'The surroundings store no heat: they are steady at each instant.',
  ].filter((text) => text !== false);
}

/** Elements that were chosen for their Péclet number stay coarse only where the estimates allow it. */
function oscillationWarnings(setting: Setting, space: Space): string[] {
  const [{ method, scene }, { model }] = [setting.shared, setting.stated[0]];
  const forced = model.method.interior ?? (needsElements(model.method) ? 'fem' : undefined);
  const interiorOf = (region: number) => model.bodies[region]?.interior ?? forced;
  const { value, point } = highestPeclet(
    setting,
    space,
    (region) => interiorOf(region) === 'fem' || method.convection === 'centred',
  );
  if (value <= 1) return [];
  return [
    `The cell Péclet number reaches ${formatShort(value, 3)} at ${placeText(scene, point!)}, and nothing is upwinded there, so the solution may oscillate. Use the interior "fvm" with upwinding, or a finer mesh.`,
  ];
}

/** Heat is counted from some temperature, and the choice matters unless div(ρc b) = 0. */
function leakWarnings({ stated: [{ carriers }], problems: [{ regions }] }: Setting, space: Space): string[] {
  const [flow, ones] = [flowOf(space, carriers), new Float64Array(space.dofOf.length).fill(1)];
  const { matrix } = convectionMatrix(space, regions, flow);
  const net = addProduct(new Float64Array(ones.length), 1, space.pattern(), matrix, ones);
  for (const flank of space.flanks.flat()) {
    if (!flow.fills(flank.region) || !isOpen(carriers, faceOf(space, flank), flank.side)) continue;
    for (const place of pointsOn(space, flank))
      place.tests.forEach(
        (test, k) => (net[flank.slots[k]] += place.measure * test * speedOutOf(flow, flank, place)),
      );
  }
  // The model is about 1 across, so that ∫|b| is about what crosses it.
  const crossing = sum(space.mesh.cells.map((_, cell) => speedIn(space, flow, cell)));
  const share = sum(space.folded(net).map(Math.abs)) / crossing;
  if (!(share > LEAK)) return [];
  return [
    `The flow does not conserve mass: about ${formatError(Math.min(1, share))} of it appears or vanishes within the bodies, or runs into one that is at rest. The temperatures are then not to be trusted.`,
  ];
}

/** ∫|b| over a cell. */
function speedIn({ mesh }: Space, flow: Flow, cell: number): number {
  const { corners, tag } = mesh.cells[cell];
  if (!flow.fills(tag)) return 0;
  const [{ map, measure }, middle] = [shapeOf(mesh, corners), centroid(corners.length)];
  return (norm(flow.inCell(cell, middle, map.at(middle))) * measure) / (mesh.dimension === 2 ? 2 : 6);
}

export function flowWarnings(setting: Setting, space: Space): string[] {
  const isHeat = setting.shared.physics === 'heat';
  return [...oscillationWarnings(setting, space), ...(isHeat ? leakWarnings(setting, space) : [])];
}
