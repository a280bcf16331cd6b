/** The rates at which species react. They are taken at the nodes and interpolated, so each is a mass matrix times a vector. */
import { addProduct } from '../../algebra/pattern';
import type { SpeciesSystem } from '../../coupling/species/system';
import type { Vec3 } from '../../geometry/vec3';
import { toProject, type Scene } from '../../meshing/scene';
import type { SpatialValue } from '../../project/model';
import type { Space } from '../advection/space';
import type { Species } from '../transport/model';

export class Reactions {
  /** The slots in which species react, with their points in the project's coordinates. */
  private readonly sites: { slot: number; point: Vec3 }[];
  private readonly slopes: { row: number; column: number; at: SpatialValue['at'] }[];

  /** `mass` is over the regions that `reactIn`. */
  constructor(
    private readonly space: Space,
    private readonly species: readonly Species[],
    private readonly mass: Float64Array,
    reactIn: (region: number) => boolean,
    { scaling }: Scene,
  ) {
    this.sites = (species.some(({ rate }) => rate) ? space.nodePoints() : []).flatMap((point, slot) =>
      reactIn(space.regionOf[slot]) ? { slot, point: toProject(scaling, point) } : [],
    );
    this.slopes = species.flatMap(({ rate }, row) =>
      species.flatMap(({ name }, column) => {
        const at = rate?.slope?.(name);
        return at ? { row, column, at } : [];
      }),
    );
  }

  /** By species that has a rate, what each slot gains. `values` are by species and slot. */
  produced(values: readonly Float64Array[]): (Float64Array | undefined)[] {
    const { length } = this.space.dofOf;
    const rates = this.species.map(({ rate }) => rate && new Float64Array(length));
    this.overSites(values, (slot, [x, y, z], here) => {
      for (let s = 0; s < rates.length; s++)
        if (rates[s]) rates[s]![slot] = this.species[s].rate!.at(x, y, z, here);
    });
    return rates.map(
      (own) => own && addProduct(new Float64Array(length), 1, this.space.pattern(), this.mass, own),
    );
  }

  /** The derivatives of what is used up. */
  linearised(values: readonly Float64Array[]): SpeciesSystem['reactions'] {
    const { slopes, space } = this;
    const pairs = slopes.map(({ row, column }) => ({ row, column, weights: new Float64Array(space.size) }));
    this.overSites(values, (slot, [x, y, z], here) => {
      for (let k = 0; k < slopes.length; k++)
        pairs[k].weights[space.dofOf[slot]] = -slopes[k].at(x, y, z, here);
    });
    return pairs;
  }

  private overSites(
    values: readonly Float64Array[],
    visit: (slot: number, point: Vec3, here: number[]) => void,
  ): void {
    const here = values.map(() => 0);
    for (const { slot, point } of this.sites) {
      for (let s = 0; s < values.length; s++) here[s] = values[s][slot];
      visit(slot, point, here);
    }
  }
}
