/** From surface currents that were found step by step to the spectrum of the field that they radiate. */
import { largest, range } from '../../algebra/collections';
import {
  complexZeros,
  exponential,
  lengthOf,
  modulus,
  multipleOf,
  times,
  type ComplexVector,
} from '../../algebra/complex';
import { addScaled, scaled } from '../../algebra/vectors';
import { BACKGROUND } from '../../mesh/mesh';
import { fade, PERIOD } from '../../time/convolution/band';
import { exponentAt } from '../../time/convolution/schemes';
import type { MaxwellData, RegionCurrents } from '../maxwell/stored';
import type { Spectrum } from './stored';
import { aliasingFor } from './survey';

export interface SteppedCurrents
  extends Pick<MaxwellData, 'order' | 'impedance' | 'walls'>, Pick<RegionCurrents, 'facets' | 'outward'> {
  /** φ = Z₀H × ν and ψ = −E × ν in V/m, with ν towards the background. Entry n is at first + n · step; before, all is zero. */
  densities: readonly (readonly [Float64Array, Float64Array])[];
  /** In s. */
  first: number;
  step: number;
  transit: number;
  /** In rad/s. The currents are smoothed from 0.6 times this on, and have nothing beyond it. */
  highest: number;
  accuracy: number;
  /** From a density to the coefficients of the functions of `boundary/currents.ts`, by panel and local function. */
  onPanels(density: Float64Array): Float64Array;
}

const PASSED = 0.6;

export function radiatedNodes(currents: SteppedCurrents): Spectrum['nodes'] {
  const { densities, first, step, transit, accuracy, order, impedance, walls, facets, outward, onPanels } =
    currents;
  const [last, length] = [densities.length - 1, 2 * Math.ceil((PERIOD * densities.length) / 2)];
  const highest = Math.min(currents.highest * step, Math.PI);
  // Beyond their end they go on with the same slope, and fade.
  const extended = range(length).map((n) => {
    if (n <= last) return densities[n];
    const [mirrored, share] = [densities[Math.max(0, 2 * last - n)], fade((n - last) / (length - last))];
    return densities[last].map((own, which) => addScaled(scaled(own, 2 * share), -share, mirrored[which]));
  });
  const count = Math.max(1, Math.floor((highest * length) / (2 * Math.PI)));
  const transforms = range(count).map((index) => {
    const [growth, angle] = exponentAt(index, length, aliasingFor(accuracy));
    const [share, sums] = [
      fade((angle / highest - PASSED) / (1 - PASSED)),
      densities[0].map((own) => complexZeros(own.length)),
    ];
    extended.forEach((entry, n) => {
      const [a, b] = times(exponential(times([growth, -angle], -n - first / step)), (2 * share) / length);
      entry.forEach((own, which) => {
        addScaled(sums[which].re, a, own);
        addScaled(sums[which].im, b, own);
      });
    });
    return { rate: times([growth, -angle], 1 / step), sums, size: Math.hypot(...sums.map(lengthOf)) };
  });
  const peak = largest(transforms.map(({ size }) => size)) || 1;
  const least = (aliasingFor(accuracy) / 30) * peak;
  return transforms
    .slice(
      0,
      1 +
        Math.max(
          0,
          transforms.findLastIndex(({ size }) => size >= least),
        ),
    )
    .map(({ rate, sums, size }) => {
      // The background's own currents are J = −φ and M = −ψ.
      const [electric, magnetic] = sums.map(({ re, im }): ComplexVector =>
        multipleOf({ re: onPanels(re), im: onPanels(im) }, [-1, 0]),
      );
      const [wavenumber, phase] = [modulus(rate) * transit, times([-rate[1], rate[0]], 1 / modulus(rate))];
      const incident = { wavenumber, permittivity: phase, permeability: phase, waves: [], dipoles: [] };
      const data: MaxwellData = {
        order,
        impedance,
        incident,
        walls,
        regions: [{ region: BACKGROUND, incident, facets, outward, electric, magnetic }],
        cells: { electric: complexZeros(0), magnetic: complexZeros(0) },
      };
      return { rate, wavenumber, data, strength: size / peak };
    });
}
