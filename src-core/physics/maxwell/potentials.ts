/** Within a region, E = ikμ SJ + (i/kε) ∇S div J − curl SM and H = ikε SM + (i/kμ) ∇S div M + curl SJ, plus the incident. */
import { lazy } from '../../algebra/collections';
import { addMultiple, complexZeros, over, times, type ComplexVector } from '../../algebra/complex';
import { currentFunctions, divergenceFunctions } from '../../boundary/currents';
import { WavePotential } from '../../boundary/wave-operators';
import { packPoints, type Vec3 } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { ascending } from '../../spaces/nedelec';
import { incidentAt } from './incident';
import { mirrored } from './operators';
import { packPhasors, type Fields } from './phasors';
import { wavenumberIn } from './problem';
import type { RegionCurrents } from './stored';

/** From ∂ⱼ of component i, at 3i + j of each point. */
function curlsOf(gradients: ComplexVector): ComplexVector {
  const curls = complexZeros(gradients.re.length / 3);
  for (const key of ['re', 'im'] as const)
    for (let k = 0; k < curls.re.length; k++) {
      const [first, next, last] = [3 * (k - (k % 3)), (k + 1) % 3, (k + 2) % 3];
      curls[key][k] = gradients[key][first + 3 * last + next] - gradients[key][first + 3 * next + last];
    }
  return curls;
}

/** Keeps what it has prepared for earlier points, until `dispose` is called. */
export class RegionPotentials {
  private readonly made: WavePotential[] = [];
  private readonly layers;

  constructor(
    mesh: Mesh,
    order: number,
    private readonly currents: RegionCurrents,
    tolerance: number,
  ) {
    const { wavenumber, permittivity, permeability } = currents.incident;
    const own = wavenumberIn(wavenumber, permittivity, permeability);
    const panels = lazy(() =>
      [...currents.facets].map((facet) => ({ corners: ascending(mesh.facets[facet].corners) })),
    );
    const layersOf = (density: ComplexVector, sign: 1 | -1) => {
      const potential = (kernel: 'single' | 'gradient', functionsOf: typeof currentFunctions) =>
        lazy(() => {
          const geometry = mirrored(mesh, currents.ground, sign);
          const [re, im] = [density.re, density.im].map((part) =>
            functionsOf(geometry, panels(), order, part, true),
          );
          return this.made[this.made.push(new WavePotential(kernel, own, { re, im }, tolerance)) - 1];
        });
      if (!density.re.length) return undefined;
      return {
        single: potential('single', currentFunctions),
        gradient: potential('gradient', currentFunctions),
        ofCharge: potential('gradient', divergenceFunctions),
      };
    };
    this.layers = { electric: layersOf(currents.electric, -1), magnetic: layersOf(currents.magnetic, 1) };
  }

  at(field: keyof Fields, points: readonly Vec3[]): ComplexVector {
    const [{ incident }, packed] = [this.currents, packPoints(points)];
    const { wavenumber: k, permittivity, permeability } = incident;
    const isElectric = field === 'electric';
    const [own, other] = [this.layers[field], this.layers[isElectric ? 'magnetic' : 'electric']];
    const [inductive, capacitive] = isElectric ? [permeability, permittivity] : [permittivity, permeability];
    const total = packPhasors(points.map((point) => incidentAt(incident, point)[field]));
    if (own) {
      addMultiple(total, times([0, k], inductive), own.single().at(packed));
      addMultiple(total, over([0, 1 / k], capacitive), own.ofCharge().at(packed));
    }
    return other ? addMultiple(total, [isElectric ? -1 : 1, 0], curlsOf(other.gradient().at(packed))) : total;
  }

  dispose(): void {
    for (const potential of this.made) potential.dispose();
  }
}
