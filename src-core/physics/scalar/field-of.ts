import { ZERO } from '../../geometry/vec3';
import { PHYSICS } from '../declarations';
import type { Discretisation } from './discretise';
import { regionsBySurfaces } from './domains';
import { Field, type FieldData } from './field';
import { solvedMesh } from './potential';
import { hasCells, type ScalarProblem } from './problem';

export function fieldOf(
  { physics, model, scene, applied, regions }: ScalarProblem,
  discretisation: Discretisation,
  data: Pick<FieldData, 'voltages' | 'potential' | 'currents'>,
  tolerance: number,
): Field {
  const methods: FieldData['methods'] = [...regions].map(([region, own]) => [
    region,
    hasCells(own) ? 'fem' : 'bem',
  ]);
  const particulars: FieldData['particulars'] = regionsBySurfaces(discretisation).flatMap(
    ({ region, particular }) => (particular ? [[region, particular()]] : []),
  );
  const { polygons } = discretisation.layout;
  const showsFlux = Object.values(PHYSICS[physics].readouts(model.space)).some(({ of }) => of === 'flux');
  const uniform: NonNullable<FieldData['fluxes']>['uniform'] = [...regions].flatMap(([region, own]) =>
    hasCells(own)
      ? []
      : [[region, { coefficient: own.constant!, polarisation: own.polarisation?.(ZERO) ?? ZERO }]],
  );
  const { macroElements, ...potential } = data.potential;
  return new Field(
    {
      ...data,
      potential,
      macroElements,
      mesh: solvedMesh(discretisation),
      ground: scene.ground,
      applied,
      methods,
      particulars,
      polygons,
      fluxes: showsFlux ? { uniform } : undefined,
    },
    tolerance,
    scene.symmetry,
    (region) => regions.get(region)!,
    discretisation.interiors.find((interior) => interior.read),
  );
}
