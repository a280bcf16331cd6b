/** The cells with their materials, relative to the background's, and the step that they allow. */
import { firstFailing, largest, lazy } from '../../algebra/collections';
import { ritzValues, scatteredVector } from '../../algebra/spectrum';
import { addScaled } from '../../algebra/vectors';
import type { CellSpace } from './cells';
import { Jumps } from './jumps';
import { Mass, massBlocks, type Property } from './masses';

export interface Materials {
  permittivity: Property;
  permeability: Property;
  conductivity?: Property;
}

/** They find the largest eigenvalue to about a percent. */
const LANCZOS_STEPS = 24;
/** Of the limit with central fluxes: the steps in which a shorter one is sought, and what is kept in hand. */
const [FRACTIONS, MARGIN] = [1000, 1.03];

/** Of M⁻¹A. */
function largestEigenvalue(matrix: (field: Float64Array) => Float64Array, mass: Mass, size: number): number {
  const values = ritzValues(matrix, scatteredVector(size), LANCZOS_STEPS, (load) =>
    mass.divide(load.slice()),
  );
  return largest(
    values.map(({ re }) => re),
    0,
  );
}

export class Interior {
  readonly electric: Mass;
  readonly magnetic: Mass;

  readonly jumps = lazy(() => ({
    electric: new Jumps(this.space, this.materials, 'electric'),
    magnetic: new Jumps(this.space, this.materials, 'magnetic'),
  }));

  /** ω = ‖M_μ^(−½) D M_ε^(−½)‖. */
  private readonly highestFrequency = lazy(() => {
    const { space, electric, magnetic } = this;
    const curlCurl = (field: Float64Array) =>
      space.curl(magnetic.divide(space.curl(field, 'electric')), 'magnetic');
    return Math.sqrt(largestEigenvalue(curlCurl, electric, space.size));
  });

  /** d = ‖M⁻¹S‖, for the field that has more. */
  private readonly fastestDecay = lazy(() =>
    largest(
      (['electric', 'magnetic'] as const).map((kind) => {
        const { size } = this.space;
        return largestEigenvalue(
          (field) => this.jumps()[kind].addProduct(new Float64Array(size), 1, field),
          this[kind],
          size,
        );
      }),
    ),
  );

  constructor(
    readonly space: CellSpace,
    readonly materials: Materials,
  ) {
    [this.electric, this.magnetic] = [materials.permittivity, materials.permeability].map(
      (property) => new Mass(massBlocks(space, property), space.element.count),
    );
  }

  /**
   * Kovács and Lubich (2017) prove τω ≤ 1 stable for α ≥ 1, and their energy stays positive up to (τω)² = 4 − 1/α.
   * Upwinding that lags leaves the share m = 1 − τηd/2 of the masses in that energy, so it needs (τω)² ≤ 4m² − m too.
   */
  longestStep(upwinding: number): number {
    const [frequency, decay] = [this.highestFrequency(), upwinding && upwinding * this.fastestDecay()];
    const isStable = (k: number): boolean => {
      const turn = (MARGIN * (k + 1)) / FRACTIONS;
      const left = 1 - (turn * decay) / frequency / 2;
      return left > 0 && turn ** 2 <= 4 * left ** 2 - left;
    };
    return firstFailing(FRACTIONS, isStable) / FRACTIONS / frequency;
  }

  /** M_σ, and M_ε + τM_σ/2: conduction takes the mean of a step's two fields, so it does not shorten the step. */
  conducting(step: number): { conduction?: Float64Array; damped: Mass } {
    const [{ space }, { permittivity, conductivity }] = [this, this.materials];
    if (!conductivity) return { damped: this.electric };
    const conduction = massBlocks(space, conductivity);
    const blocks = addScaled(massBlocks(space, permittivity), step / 2, conduction);
    return { conduction, damped: new Mass(blocks, space.element.count) };
  }

  energyOf({ electric, magnetic }: Fields): number {
    return (this.electric.squareOf(electric) + this.magnetic.squareOf(magnetic)) / 2;
  }
}

/** E and Z₀H. */
export interface Fields {
  electric: Float64Array;
  magnetic: Float64Array;
}
