/** V, K and W of a surface, as far as its walls leave them anything to act on. */
import {
  complexZeros,
  entriesAt,
  type Complex,
  type ComplexOperator,
  type ComplexVector,
} from '../../algebra/complex';
import type { Resources } from '../../algebra/resources';
import { HelmholtzIntegrals, type PanelSet } from '../../boundary/helmholtz';
import type { SurfaceSpace } from '../../boundary/surface-integrals';
import { compressedWave, denseWave, type WaveIntegral } from '../../boundary/wave-operators';
import { renumbered } from '../../spaces/nodal-space';
import type { Surface } from './surface';

export interface Operators {
  single?: ComplexOperator;
  /** Ku and K′φ. */
  double(trace: ComplexVector, flux: ComplexVector): [ComplexVector, ComplexVector];
  hypersingular?: ComplexOperator;
}

/** Flux functions up to which a dense matrix is quicker, with its products. */
const MOST_DENSE = 2000;

export const isDense = ({ geometry, flux }: Surface): boolean =>
  !!geometry.revolved || flux.size <= MOST_DENSE;

/** The panels on which φ need not be zero. */
export function activePanels({ walls }: Surface): number[] {
  return [...walls.keys()].filter((k) => !walls[k] || Object.values(walls[k]).some(Boolean));
}

export function operatorsOf(
  surface: Surface,
  wavenumber: Complex,
  hasTrace: boolean,
  tolerance: number,
  { own }: Resources,
): Operators {
  const { geometry, panels, trace, flux } = surface;
  const integrals = new HelmholtzIntegrals(geometry, wavenumber, tolerance);
  const made = (integral: WaveIntegral) => own((isDense(surface) ? denseWave : compressedWave)(integral));
  const count = trace.dofs.length / panels.length;
  const on = (space: SurfaceSpace, members: number[]): PanelSet => ({
    ...space,
    panels: members.map((k) => panels[k]),
    dofs: Int32Array.from(members.flatMap((k) => [...space.dofs.subarray(k * count, (k + 1) * count)])),
  });
  // The double layers on the two sides of a held sheet cancel.
  const traces = on(
    trace,
    [...panels.keys()].filter((k) => !panels[k].twoSided),
  );
  const [fluxes, active] = [{ ...flux, panels }, on(flux, activePanels(surface))];
  const operators: Operators = { double: () => [complexZeros(flux.size), complexZeros(trace.size)] };
  if (active.panels.length === panels.length) {
    const single = made(integrals.layer('single', fluxes));
    operators.single = (φ) => single.apply(φ);
  } else if (active.panels.length) {
    const { local, originals } = renumbered(active.dofs);
    const [single, kept] = [
      made(integrals.layer('single', fluxes, { ...active, dofs: local, size: originals.length })),
      Int32Array.from(originals),
    ];
    operators.single = (φ) => single.apply(entriesAt(φ, kept));
  }
  if (!traces.panels.length) return operators;
  const double = made(integrals.layer('double', fluxes, traces));
  operators.double = (u, φ) =>
    active.panels.length ? double.applyBoth(u, φ) : [double.apply(u), complexZeros(trace.size)];
  const hypersingular = hasTrace && made(integrals.hypersingular(traces));
  return hypersingular ? { ...operators, hypersingular: (u) => hypersingular.apply(u) } : operators;
}
