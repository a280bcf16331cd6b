/** Green's representation u = Vφ − Du within a region, at any distance from its boundary. */
import { packPoints, type Vec3 } from '../geometry/vec3';
import { native, type PanelFunctions } from '../native/addon';
import type { BrokenFunction } from '../spaces/broken-function';
import { curlFunctions, lagrangeFunctions, onPanels, type Panel, type PanelGeometry } from './panels';

/** On a mesh's facets. The flux is out of the region on either side. */
export interface CauchyData {
  trace: BrokenFunction;
  flux: Record<Panel['side'], BrokenFunction>;
}

export class LayerPotential {
  private readonly single: PanelFunctions;
  private readonly double: PanelFunctions;
  private readonly curl: PanelFunctions;

  constructor(
    geometry: PanelGeometry,
    panels: readonly Panel[],
    { trace, flux }: CauchyData,
    private readonly tolerance: number,
  ) {
    const { degree } = flux.back;
    const fluxes = panels.flatMap((panel) => onPanels([panel], degree, flux[panel.side].values));
    this.single = { ...lagrangeFunctions(geometry, panels, degree), coefficients: Float64Array.from(fluxes) };
    const walls = panels.filter(({ twoSided }) => !twoSided);
    const traces = (own: readonly Panel[]): number[] => onPanels(own, trace.degree, trace.values);
    this.double = {
      ...lagrangeFunctions(geometry, walls, trace.degree),
      coefficients: Float64Array.from(traces(walls)),
    };
    const varying = walls.filter((panel) => traces([panel]).some((value, _, all) => value !== all[0]));
    this.curl = curlFunctions(geometry, varying, trace.degree, traces(varying));
  }

  values(points: readonly Vec3[]): Float64Array {
    const packed = packPoints(points);
    const double = native().potential('laplaceDouble', this.double, packed, this.tolerance);
    return native()
      .potential('laplaceSingle', this.single, packed, this.tolerance)
      .map((single, k) => single - double[k]);
  }

  /** ∇Du = curl V(n × ∇u), whose kernel is no more singular than that of ∇Vφ. */
  gradients(points: readonly Vec3[]): Vec3[] {
    const packed = packPoints(points);
    const single = native().potential('laplaceSingleGradient', this.single, packed, this.tolerance);
    const curl = native().potential('laplaceSingleGradient', this.curl, packed, this.tolerance);
    const { channels } = this.curl;
    return points.map((_, point) => {
      /** ∂ⱼ of component i; in the plane, the one channel is z. */
      const derivative = (i: number, j: number): number =>
        i < 3 - channels ? 0 : curl[3 * (point * channels + i + channels - 3) + j];
      const component = (k: number): number =>
        single[3 * point + k] - derivative((k + 2) % 3, (k + 1) % 3) + derivative((k + 1) % 3, (k + 2) % 3);
      return [component(0), component(1), component(2)];
    });
  }
}
