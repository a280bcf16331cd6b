/** A stored instant of a duct, for pictures. */
import { complexZeros, type ComplexVector } from '../../algebra/complex';
import type { Vec3 } from '../../geometry/vec3';
import type { Location } from '../../mesh/locate';
import { SimplexMap } from '../../mesh/simplex-map';
import { toProject } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import type { PulseData } from '../pulses/stored';
import type { StoredWave, WaveReader } from '../waves/solver';
import { fieldAt, type Fluid, type Instant } from './field';
import { isInBox, placeAt } from './frame';
import { Grid, type GridAxis } from './grid';

/** A frame has an instant on each of the grids: the duct's own, then the longer one if an end is open. */
export interface DuctData extends PulseData<Instant[]> {
  fluid: Fluid;
  grids: GridAxis[][];
  /** An initial rate leaves it open. */
  knowsVelocity: boolean;
}

const componentsOf = (field: string): number => (field === 'pressure' ? 1 : 3);

export function ductReader({ data, mesh, scaling }: StoredWave<DuctData>, _tolerance: number): WaveReader {
  const [{ fluid, knowsVelocity, parts }, grids] = [data, data.grids.map((axes) => new Grid(axes))];
  const at = (field: string, points: readonly Vec3[]): ComplexVector => {
    const count = componentsOf(field);
    const values = complexZeros(count * points.length);
    if (count > 1 && !knowsVelocity) values.re.fill(NaN);
    else
      points.forEach((point, k) => {
        const place = placeAt(fluid, toProject(scaling, point));
        const own = isInBox(fluid, place) ? 0 : grids.length - 1;
        values.re.set(fieldAt(field, fluid, grids[own], parts[0][own], place), count * k);
      });
    return values;
  };
  const onSimplices = (kind: 'facets' | 'cells') => (field: string, places: readonly Location[]) =>
    at(
      field,
      places.map(({ index, weights }) => new SimplexMap(mesh, mesh[kind][index].corners).at(weights)),
    );
  return {
    inRegion: (field, _region, points) => at(field, points),
    inCells: onSimplices('cells'),
    onFacets: onSimplices('facets'),
    incident: (field, points) => complexZeros(componentsOf(field) * points.length),
    farField() {
      throw new InputError('', 'a duct has no far field');
    },
    dispose() {},
  };
}
