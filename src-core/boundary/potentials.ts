/** Green's representation u = Vφ − Du within a region, at any distance from its boundary. */
import { lazy } from '../algebra/collections';
import { addScaled } from '../algebra/vectors';
import { packPoints, unpackPoints, type Vec3 } from '../geometry/vec3';
import type { Side } from '../mesh/mesh';
import { native, type PanelFunctions, type Potential } from '../native/addon';
import type { BrokenFunction } from '../spaces/broken-function';
import { curlFunctions, lagrangeFunctions, onPanels, type Panel, type PanelGeometry } from './panels';

/** On a mesh's facets. The flux is out of the region on either side. */
export interface CauchyData {
  trace: BrokenFunction;
  flux: Record<Side, BrokenFunction>;
  /** Each side's own trace, where jumps or particular solutions make them differ. */
  sides?: Record<Side, BrokenFunction>;
}

/** Keeps what it has prepared for earlier points, until `dispose` is called or it is collected. */
export class LayerPotential {
  private readonly made: Potential[] = [];
  private readonly single: () => Potential;
  private readonly double: () => Potential;
  private readonly singleGradient: () => Potential;
  private readonly curlGradient: () => Potential;

  constructor(
    geometry: PanelGeometry,
    panels: readonly Panel[],
    { trace: shared, flux, sides = { back: shared, front: shared } }: CauchyData,
    tolerance: number,
  ) {
    const potential = (
      name: 'laplaceSingle' | 'laplaceDouble' | 'laplaceSingleGradient',
      density: () => PanelFunctions,
    ) => lazy(() => this.made[this.made.push(new (native().Potential)({ name }, density(), tolerance)) - 1]);
    const { degree } = flux.back;
    const fluxes = (): PanelFunctions => ({
      ...lagrangeFunctions(geometry, panels, degree),
      coefficients: Float64Array.from(
        panels.flatMap((panel) => onPanels([panel], degree, flux[panel.side].values)),
      ),
    });
    const walls = panels.filter(({ twoSided }) => !twoSided);
    const trace = sides.back;
    const traces = (own: readonly Panel[]): number[] =>
      own.flatMap((panel) => onPanels([panel], trace.degree, sides[panel.side].values));
    const varying = walls.filter((panel) => traces([panel]).some((value, _, all) => value !== all[0]));
    const traceDegree = varying.length ? trace.degree : 0;
    this.single = potential('laplaceSingle', fluxes);
    this.singleGradient = potential('laplaceSingleGradient', fluxes);
    this.double = potential('laplaceDouble', () => ({
      ...lagrangeFunctions(geometry, walls, traceDegree),
      coefficients: Float64Array.from(traceDegree ? traces(walls) : walls.map((panel) => traces([panel])[0])),
    }));
    this.curlGradient = potential('laplaceSingleGradient', () =>
      curlFunctions(geometry, varying, trace.degree, traces(varying)),
    );
  }

  dispose(): void {
    for (const potential of this.made) potential.dispose();
  }

  values(points: readonly Vec3[]): Float64Array {
    const packed = packPoints(points);
    return addScaled(this.single().at(packed), -1, this.double().at(packed));
  }

  gradients(points: readonly Vec3[]): Vec3[] {
    return layerGradients(this.singleGradient(), this.curlGradient(), points);
  }
}

/** ∇Vφ − ∇Du, from the gradients of Vφ and of V(n × ∇u). ∇Du is the latter's curl, which is no more singular. */
export function layerGradients(ofFlux: Potential, ofCurl: Potential, points: readonly Vec3[]): Vec3[] {
  const packed = packPoints(points);
  return unpackPoints(subtractCurls(ofFlux.at(packed), ofCurl.at(packed)));
}

/** Takes from each vector the curl of a field, given its gradients by channel. In the plane, the one channel is z. */
export function subtractCurls(vectors: Float64Array, gradients: Float64Array): Float64Array {
  const channels = gradients.length / vectors.length;
  for (let point = 0; 3 * point < vectors.length; point++) {
    /** ∂ⱼ of component i. */
    const derivative = (i: number, j: number): number =>
      i < 3 - channels ? 0 : gradients[3 * (point * channels + i + channels - 3) + j];
    for (let k = 0; k < 3; k++)
      vectors[3 * point + k] += derivative((k + 1) % 3, (k + 2) % 3) - derivative((k + 2) % 3, (k + 1) % 3);
  }
  return vectors;
}
