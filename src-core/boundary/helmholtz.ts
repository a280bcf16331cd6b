/** The boundary operators and potentials of Δu + k²u = 0. Normals point out of the region, where u = Vφ − Du. */
import { lazy } from '../algebra/collections';
import { addMultiple, complexZeros, times, type Complex, type ComplexVector } from '../algebra/complex';
import { norm, packPoints, type Vec3 } from '../geometry/vec3';
import { SimplexMap } from '../mesh/simplex-map';
import type { PanelFunctions, PanelSpace } from '../native/addon';
import { nodePositions } from '../spaces/lagrange';
import { curlFunctions, lagrangeFunctions, type Panel, type PanelGeometry } from './panels';
import { subtractCurls } from './potentials';
import type { SurfaceSpace } from './surface-integrals';
import { WavePotential, type WaveIntegral } from './wave-operators';

/**
 * The Lagrange functions times the normal, interpolated; or with `values`, one function that has those at the nodes.
 * On a body of revolution the radial and the axial component have kernels of their own, and so come apart.
 */
function normalFunctions(
  geometry: PanelGeometry,
  panels: readonly Panel[],
  degree: number,
  values?: ArrayLike<number>,
): PanelFunctions[] {
  const [plain, positions] = [
    lagrangeFunctions(geometry, panels, degree),
    nodePositions(geometry.dimension, degree),
  ];
  const count = positions.length;
  const normals = panels.flatMap(({ corners }) => {
    const map = new SimplexMap(geometry, corners);
    return positions.map((at) => map.normal(at));
  });
  const withChannels = (channels: number, of: (normal: Vec3, channel: number) => number): PanelFunctions => {
    const coefficients = new Float64Array(normals.length * channels * (values ? 1 : count));
    normals.forEach((normal, k) => {
      const first = (values ? Math.floor(k / count) : k) * channels * count + (k % count);
      for (let channel = 0; channel < channels; channel++)
        coefficients[first + channel * count] = (values?.[k] ?? 1) * of(normal, channel);
    });
    return { ...plain, channels, coefficients, referenceMeasure: true };
  };
  if (!geometry.revolved) return [withChannels(3, (normal, channel) => normal[channel])];
  const mirrors = plain.mirrors.map((mirror) => ({ ...mirror, sign: -mirror.sign }));
  return [
    withChannels(1, (normal) => normal[0]),
    { ...withChannels(1, (normal) => normal[1] / norm(normal)), referenceMeasure: false, mirrors },
  ];
}

/** Functions on some of a region's panels. */
export interface PanelSet extends SurfaceSpace {
  panels: readonly Panel[];
}

export class HelmholtzIntegrals {
  constructor(
    private readonly geometry: PanelGeometry,
    private readonly wavenumber: Complex,
    private readonly tolerance: number,
  ) {}

  /** V or K. Without `trial`, V is symmetric on `test`. */
  layer(kernel: 'single' | 'double', test: PanelSet, trial?: PanelSet): WaveIntegral {
    const spaceOf = ({ panels, degree, dofs, size }: PanelSet): PanelSpace => ({
      functions: lagrangeFunctions(this.geometry, panels, degree),
      dofs,
      size,
    });
    const { wavenumber, tolerance } = this;
    return {
      kernel,
      wavenumber,
      tolerance,
      terms: [{ weight: [1, 0], test: spaceOf(test), trial: trial && spaceOf(trial) }],
    };
  }

  /** W, as ∬ G (curl v · curl u − k² v n · u n) (Maue 1949). */
  hypersingular({ panels, degree, dofs, size }: PanelSet): WaveIntegral {
    const { geometry, wavenumber, tolerance } = this;
    const term = (weight: Complex, functions: PanelFunctions) => ({
      weight,
      test: { functions, dofs, size },
    });
    const square = times(times(wavenumber, wavenumber), -1);
    const terms = [
      term([1, 0], curlFunctions(geometry, panels, degree)),
      ...normalFunctions(geometry, panels, degree).map((functions) => term(square, functions)),
    ];
    return { kernel: 'single', wavenumber, tolerance, terms };
  }
}

/** Vφ − Du, from u and φ by panel and node. It keeps what it has prepared until `dispose` is called. */
export class HelmholtzLayers {
  private readonly made: WavePotential[] = [];
  private readonly potentials;

  constructor(
    geometry: PanelGeometry,
    panels: readonly Panel[],
    { degree, trace, flux }: { degree: number; trace: ComplexVector; flux: ComplexVector },
    private readonly wavenumber: Complex,
    tolerance: number,
  ) {
    const potential = (
      kernel: 'single' | 'double' | 'gradient',
      { re, im }: ComplexVector,
      functionsOf = (coefficients: Float64Array): PanelFunctions => ({
        ...lagrangeFunctions(geometry, panels, degree),
        coefficients,
      }),
    ) => {
      const own = lazy(() => {
        const density = { re: functionsOf(re), im: functionsOf(im) };
        return this.made[this.made.push(new WavePotential(kernel, wavenumber, density, tolerance)) - 1];
      });
      return (points: Float64Array): ComplexVector => own().at(points);
    };
    const isZero = ({ re, im }: ComplexVector): boolean => !re.some(Boolean) && !im.some(Boolean);
    const [ofFlux, ofTrace] = [!isZero(flux), !isZero(trace)];
    this.potentials = {
      single: ofFlux && potential('single', flux),
      gradient: ofFlux && potential('gradient', flux),
      double: ofTrace && potential('double', trace),
      curl:
        ofTrace &&
        potential('gradient', trace, (values) => curlFunctions(geometry, panels, degree, [...values])),
      normals: (ofTrace ? (geometry.revolved ? [0, 1] : [0]) : []).map((part) =>
        potential('single', trace, (values) => normalFunctions(geometry, panels, degree, values)[part]),
      ),
    };
  }

  values(points: readonly Vec3[]): ComplexVector {
    const [{ single, double }, packed] = [this.potentials, packPoints(points)];
    const values = single ? single(packed) : complexZeros(points.length);
    return double ? addMultiple(values, [-1, 0], double(packed)) : values;
  }

  /** ∇Du is curl V(n × ∇u) + k² V(un), which is no more singular than ∇V. */
  gradients(points: readonly Vec3[]): ComplexVector {
    const [{ gradient, curl, normals }, packed] = [this.potentials, packPoints(points)];
    const total = gradient ? gradient(packed) : complexZeros(packed.length);
    if (!curl) return total;
    const [slopes, parts, layer] = [
      curl(packed),
      normals.map((own) => own(packed)),
      complexZeros(packed.length),
    ];
    for (const key of ['re', 'im'] as const) {
      subtractCurls(total[key], slopes[key]);
      if (parts.length === 1) layer[key].set(parts[0][key]);
      else parts.forEach((part, axis) => part[key].forEach((value, k) => (layer[key][3 * k + axis] = value)));
    }
    return addMultiple(total, times(times(this.wavenumber, this.wavenumber), -1), layer);
  }

  dispose(): void {
    for (const potential of this.made) potential.dispose();
  }
}
