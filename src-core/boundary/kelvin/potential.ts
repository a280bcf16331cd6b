/** Somigliana's representation u = Vt − Du within a solid, at any distance from its boundary. */
import { lazy, range, remembered } from '../../algebra/collections';
import { Holdings } from '../../algebra/resources';
import { Triplets } from '../../algebra/triplets';
import { cross, AXES, packPoints, unpackPoints, type Vec3 } from '../../geometry/vec3';
import { native, type PanelFunctions, type Potential, type TensorKernel } from '../../native/addon';
import type { BrokenFunction } from '../../spaces/broken-function';
import { curlFunctions, lagrangeFunctions, onPanels, type Panel, type PanelGeometry } from '../panels';
import { checkKelvin, gunterKernel, gunterMixing, singleKernel, stacked, type Solid } from './forms';

/** By axis, on the mesh's facets and in their node order. The traction is σn, with n out of the region. */
export interface ElasticData {
  trace: readonly BrokenFunction[];
  traction: readonly BrokenFunction[];
}

/** A native potential, and the matrix from its numbers at a point to the result's. */
interface Layer {
  potential: Potential;
  mixing: Triplets;
}

/** Keeps the native potentials' numbers small in memory. */
const BATCH = 8192;

const sortedTuples = new Map<number, string[]>();

/** Where a symmetric tensor's entry stands among its components, which have rising indices in lexical order. */
function placeOf(dimension: number, indices: number[]): { place: number; count: number } {
  const tuples = remembered(sortedTuples, 4 * dimension + indices.length, () =>
    indices
      .reduce<number[][]>(
        (heads) => heads.flatMap((head) => range(dimension).map((last) => [...head, last])),
        [[]],
      )
      .filter((tuple) => tuple.every((index, k) => !k || tuple[k - 1] <= index))
      .map(String),
  );
  return { place: tuples.indexOf(String(indices.toSorted())), count: tuples.length };
}

/** Calls back with each channel of a density that is part of component j of a vector, and its weight there. */
type Channels = (j: number, visit: (channel: number, weight: number) => void) => void;

const plain: Channels = (j, visit) => visit(j, 1);

/** Of −Mu, among the surface curls of u's components. */
function negatedGunter(dimension: number): Channels {
  const mixing = gunterMixing(dimension);
  return (j, visit) =>
    mixing.forEach((alongAxis, axis) =>
      alongAxis[j].forEach((weight, k, all) => weight && visit(axis * all.length + k, -weight)),
    );
}

/** Aᵢⱼfⱼ. */
function valueMixing(dimension: number, channels: Channels): Triplets {
  const mixing = new Triplets();
  for (const i of range(dimension))
    for (const j of range(dimension)) {
      const { place, count } = placeOf(dimension, [i, j]);
      channels(j, (channel, weight) => mixing.add(i, channel * count + place, weight));
    }
  return mixing;
}

/** From the triad Q, whose trace is −∇G. */
class GradientMixing extends Triplets {
  constructor(private readonly dimension: number) {
    super();
  }

  /** ∂ₖAᵢⱼfⱼ, where ∂ₖHᵢⱼ = −δᵢₖ∂ⱼG − δⱼₖ∂ᵢG − dimension · Qᵢⱼₖ. */
  addTensor({ isotropic, dyadic }: TensorKernel, channels: Channels): this {
    const axes = range(this.dimension);
    for (const i of axes)
      for (const j of axes)
        for (const k of axes)
          channels(j, (channel, weight) => {
            const row = 3 * i + k;
            if (i === j) this.addSlope(row, channel, k, weight * isotropic);
            if (i === k) this.addSlope(row, channel, j, -weight * dyadic);
            if (j === k) this.addSlope(row, channel, i, -weight * dyadic);
            this.addTriad(row, channel, [i, j, k], -this.dimension * weight * dyadic);
          });
    return this;
  }

  /** The gradient of Laplace's double layer is ∇G × the surface curl; this takes it away for each component. */
  subtractDoubleLayers(): this {
    const [axes, curls] = [range(this.dimension), this.dimension === 3 ? AXES : [AXES[2]]];
    for (const i of axes)
      for (const j of axes)
        curls.forEach((curl, index) =>
          cross(AXES[j], curl).forEach(
            (weight, k) => weight && this.addSlope(3 * i + k, i * curls.length + index, j, -weight),
          ),
        );
    return this;
  }

  /** ∂G along an axis. */
  private addSlope(row: number, channel: number, axis: number, weight: number): void {
    for (const k of range(this.dimension)) this.addTriad(row, channel, [k, k, axis], -weight);
  }

  private addTriad(row: number, channel: number, indices: number[], weight: number): void {
    const { place, count } = placeOf(this.dimension, indices);
    this.add(row, channel * count + place, weight);
  }
}

/** The sum of the layers, with `width` numbers at each point. */
function summed(layers: readonly Layer[], points: readonly Vec3[], width: number): Float64Array {
  const sums = new Float64Array(width * points.length);
  for (let first = 0; first < points.length; first += BATCH) {
    const batch = points.slice(first, first + BATCH);
    const packed = packPoints(batch);
    for (const { potential, mixing } of layers) {
      const [values, [rows, columns, weights]] = [potential.at(packed), mixing.arrays];
      const stride = values.length / batch.length;
      for (let point = 0; point < batch.length; point++)
        for (let k = 0; k < weights.length; k++)
          sums[(first + point) * width + rows[k]] += weights[k] * values[point * stride + columns[k]];
    }
  }
  return sums;
}

/** Keeps what it has prepared for earlier points, until `dispose` is called or it is collected. */
export class KelvinPotential {
  private readonly holdings = new Holdings();
  private readonly valueLayers: () => Layer[];
  private readonly gradientLayers: () => Layer[];

  constructor(
    geometry: PanelGeometry,
    panels: readonly Panel[],
    { trace, traction }: ElasticData,
    solid: Solid,
    tolerance: number,
  ) {
    checkKelvin(geometry, solid);
    const { dimension } = geometry;
    const [walls, traces] = [panels.filter(({ twoSided }) => !twoSided), trace.slice(0, dimension)];
    const isLoaded = (panel: Panel): boolean =>
      traction.some(({ degree, values }) => onPanels([panel], degree, values).some(Boolean));
    const nodal = (own: readonly Panel[], parts: readonly BrokenFunction[]): PanelFunctions => {
      const functions = lagrangeFunctions(geometry, own, parts[0].degree);
      return stacked(
        parts.map(({ degree, values }) => ({
          ...functions,
          coefficients: Float64Array.from(onPanels(own, degree, values)),
        })),
      );
    };
    const tractions = lazy(() => nodal(panels.filter(isLoaded), traction.slice(0, dimension)));
    const curls = lazy(() =>
      stacked(
        traces.map(({ degree, values }) =>
          curlFunctions(geometry, walls, degree, onPanels(walls, degree, values)),
        ),
      ),
    );
    const layer = (
      kernel: TensorKernel | { name: 'laplaceDouble' | 'triad' },
      density: PanelFunctions,
      mixing: Triplets,
    ): Layer[] =>
      density.nodes.length
        ? [{ potential: this.holdings.own(new (native().Potential)(kernel, density, tolerance)), mixing }]
        : [];
    const [single, gunter, ofGunter] = [singleKernel(solid), gunterKernel(solid), negatedGunter(dimension)];
    this.valueLayers = lazy(() => {
      const negated = new Triplets();
      for (const axis of range(dimension)) negated.add(axis, axis, -1);
      return [
        ...layer(single, tractions(), valueMixing(dimension, plain)),
        ...layer(gunter, curls(), valueMixing(dimension, ofGunter)),
        ...layer({ name: 'laplaceDouble' }, nodal(walls, traces), negated),
      ];
    });
    this.gradientLayers = lazy(() => [
      ...layer({ name: 'triad' }, tractions(), new GradientMixing(dimension).addTensor(single, plain)),
      ...layer(
        { name: 'triad' },
        curls(),
        new GradientMixing(dimension).addTensor(gunter, ofGunter).subtractDoubleLayers(),
      ),
    ]);
  }

  dispose(): void {
    this.holdings.dispose();
  }

  displacements(points: readonly Vec3[]): Vec3[] {
    return unpackPoints(summed(this.valueLayers(), points, 3));
  }

  /** For each point, three rows: row i is the gradient of uᵢ. */
  gradients(points: readonly Vec3[]): [Vec3, Vec3, Vec3][] {
    const rows = unpackPoints(summed(this.gradientLayers(), points, 9));
    return points.map((_, k) => [rows[3 * k], rows[3 * k + 1], rows[3 * k + 2]]);
  }
}
