/**
 * Discontinuous Galerkin forms (Gatica, Heuer and Sayas 2010). With S(w, τ) = ∫ [w]·({τ} − [τ]β) over the edges, the
 * local form is ∫ a(∇u − S_h u)·(∇v − S_h v) + α[u]·[v], where S_h lifts S to polynomials of one degree less: the flux
 * is eliminated cell by cell. The others add −S(v, A∇u) ∓ S(u, A∇v), or nothing, to ∫ A∇u·∇v + α[u]·[v].
 * The paper prints the signs of the non-symmetric form the other way round, with which it does not converge.
 */
import { inverse, Matrix } from 'ml-matrix';
import { append, largest, range } from '../algebra/collections';
import { distance, dot, type Vec3 } from '../geometry/vec3';
import type { Hanging } from '../mesh/composite';
import type { Face } from '../mesh/mesh';
import { centroid } from '../mesh/simplex-map';
import type { DgForm } from '../project/method';
import { shapeValues } from '../spaces/lagrange';
import { gaussRule } from '../spaces/quadrature';
import { DiscontinuousSpace, type Contact, type Crossing } from './discontinuous-space';
import {
  addOuter,
  CellShapes,
  collectElement,
  mixed,
  type EdgePlace,
  type Element,
  type Sample,
} from './element';
import { applyCoefficient } from './medium';
import { writeNodes, type Assembly, type Interior, type Surroundings } from './interior';

export interface DgSettings {
  form: DgForm;
  beta: Vec3;
  /** α on an edge of this size, where the coefficient is 1. */
  penalty(size: number): number;
  contactOf(face: Face): Contact;
}

/** Interior penalties must outweigh the fluxes; the other forms are stable with any. */
export const usualPenalty = (form: DgForm): number => (form === 'interior-penalty' ? 10 : 1);

/**
 * α = penalty·p²/h. The form with a penalty alone is not consistent, and needs α ~ h^−(2p+1) (Babuška and Zlámal 1973),
 * not the 1/h of the paper. That is cut off where round-off would take over.
 */
export function penaltyRule(
  form: DgForm,
  penalty: number,
  degree: number,
  cells: number,
): DgSettings['penalty'] {
  const boost = form === 'penalty-only' ? Math.min(1e9, (cells / 2) ** degree) : 1;
  return (size) => (penalty * boost * degree ** 2) / size;
}

const between = (span: readonly number[], s: number): number => span[0] + s * (span[1] - span[0]);

/** A quadrature point of a crossing. */
interface CrossingPoint {
  weight: number;
  /** Out of the first cell. */
  normal: Vec3;
  /** Of the first side less the second, for the nodes of both traces. */
  jumps: number[];
  sides: EdgePlace[];
}

export class DiscontinuousElements implements Interior {
  readonly space: DiscontinuousSpace;
  readonly needsPivoting: boolean;
  readonly used: Iterable<number>[];
  readonly write: Interior['write'];
  private readonly shapes: CellShapes;
  /** Those that jumps are lifted to, by quadrature point. */
  private readonly polynomials: number[][];

  constructor(
    private readonly around: Surroundings,
    cells: readonly number[],
    hanging: readonly Hanging[],
    private readonly settings: DgSettings,
  ) {
    const { mesh, nodes, mediumOf } = around;
    const { cellNodes, constraints } = (this.space = new DiscontinuousSpace(
      around,
      cells,
      hanging,
      settings.contactOf,
    ));
    this.shapes = new CellShapes(mesh, nodes.degree);
    this.polynomials = this.shapes.rule.map(({ at }) => shapeValues(nodes.degree - 1, at));
    this.needsPivoting =
      settings.form === 'nipg' ||
      constraints.length > 0 ||
      cells.some((cell) => mediumOf(mesh.cells[cell].tag).law?.usesValue);
    [this.used, this.write] = [[cellNodes, constraints.flat()], writeNodes(cells, cellNodes)];
  }

  assemble(assembly: Assembly): void {
    const { mediumOf, collect, stateAt } = assembly;
    for (const crossing of this.space.crossings) this.collectCrossing(crossing, assembly);
    for (const { cell, element } of this.elements()) {
      const medium = mediumOf(this.around.mesh.cells[cell].tag)!;
      collectElement(element, medium, collect, medium.law && stateAt(element.nodes));
    }
    for (const nodes of this.space.constraints) collect(nodes, Float64Array.of(0, 1, -1, 1, 0, 0, -1, 0, 0));
  }

  /** Their gradients are the flux over the coefficient. */
  *elements(): Iterable<{ cell: number; element: Element }> {
    const bordering = new Map<number, [Crossing, number][]>();
    if (this.settings.form === 'local')
      for (const crossing of this.space.crossings)
        crossing.flanks.forEach(({ cell }, side) => append(bordering, cell, [crossing, side]));
    for (const cell of this.space.cells) {
      const plain = { nodes: this.space.nodesOf(cell), samples: this.shapes.samplesOn(cell) };
      yield { cell, element: bordering.has(cell) ? this.lifted(plain, bordering.get(cell)!) : plain };
    }
  }

  private pointsOf({ flanks, traces }: Crossing): CrossingPoint[] {
    const [{ degree }, maps] = [this.around.nodes, flanks.map(({ cell }) => this.shapes.mapOf(cell))];
    return gaussRule(degree + 2).map(({ at: [, s], weight }) => {
      const sides = flanks.map(({ ends, span }, k) => this.shapes.onEdge(maps[k], ends, between(span, s)));
      const jumps = traces.flatMap(({ span }, side) =>
        shapeValues(degree, [1 - between(span, s), between(span, s)]).map((value) => (side ? -value : value)),
      );
      return { weight: weight * sides[0].weight, normal: sides[0].normal, jumps, sides };
    });
  }

  private lifted(
    { nodes: own, samples }: { nodes: number[]; samples: Sample[] },
    bordering: [Crossing, number][],
  ): Element {
    const degree = this.around.nodes.degree - 1;
    const nodes = [
      ...new Set([...own, ...bordering.flatMap(([{ traces }]) => traces.flatMap((trace) => trace.nodes))]),
    ];
    const { polynomials } = this;
    const count = polynomials[0].length;
    const mass = new Float64Array(count ** 2);
    samples.forEach(({ weight }, k) => addOuter(mass, weight, polynomials[k], polynomials[k]));
    // S(φ, χ e) by axis, polynomial χ and node.
    const moments = [0, 1].map(() => range(count).map(() => nodes.map(() => 0)));
    for (const [crossing, side] of bordering) {
      const places = crossing.traces.flatMap((trace) => trace.nodes.map((node) => nodes.indexOf(node)));
      for (const { weight, normal, jumps, sides } of this.pointsOf(crossing)) {
        const share = sides.length === 1 ? 1 : 0.5 - (side ? -1 : 1) * dot(this.settings.beta, normal);
        shapeValues(degree, sides[side].at).forEach((value, m) =>
          moments.forEach((rows, axis) =>
            places.forEach(
              (place, k) => (rows[m][place] += weight * share * value * normal[axis] * jumps[k]),
            ),
          ),
        );
      }
    }
    const inverseMass = inverse(Matrix.from1DArray(count, count, mass)).to2DArray();
    return {
      nodes,
      samples: samples.map(({ point, weight, values, gradients }, k) => {
        const weights = mixed(polynomials[k], inverseMass);
        const lifted = gradients.map((broken, axis) =>
          mixed(weights, moments[axis]).map((lift, node) => (node < broken.length ? broken[node] : 0) - lift),
        );
        return { point, weight, values, gradients: lifted };
      }),
    };
  }

  /** The edge's length, or twice the least height over it if a cell is flatter than that. */
  private sizeOf({ flanks }: Crossing): number {
    return Math.min(
      ...flanks.flatMap(({ cell, ends }) => {
        const map = this.shapes.mapOf(cell);
        const length = distance(map.corners[ends[0]], map.corners[ends[1]]);
        return [length, (2 * Math.abs(map.differential(centroid(3)).jacobian)) / length];
      }),
    );
  }

  private collectCrossing(crossing: Crossing, { mediumOf, collect }: Assembly): void {
    const [{ form, penalty }, { flanks, traces }] = [this.settings, crossing];
    const hasFluxes = form === 'interior-penalty' || form === 'nipg';
    const onTraces = traces.flatMap((trace) => trace.nodes);
    const nodes = [...onTraces, ...(hasFluxes ? flanks.flatMap(({ cell }) => this.space.nodesOf(cell)) : [])];
    const [matrix, α] = [new Float64Array(nodes.length ** 2), penalty(this.sizeOf(crossing))];
    const media = flanks.map(({ cell }) => mediumOf(this.around.mesh.cells[cell].tag)!);
    for (const { weight, normal, jumps, sides } of this.pointsOf(crossing)) {
      const conormals = sides.map(({ point }, k) => applyCoefficient(media[k].coefficient(point), normal));
      addOuter(
        matrix,
        weight * α * largest(conormals.map((conormal) => dot(conormal, normal))),
        jumps,
        jumps,
      );
      if (!hasFluxes) continue;
      const fluxes = flanks.flatMap(({ cell }, k) =>
        this.shapes.slopesAlong(this.shapes.mapOf(cell), sides[k].at, conormals[k]),
      );
      const means = [...onTraces.map(() => 0), ...fluxes.map((flux) => flux / sides.length)];
      addOuter(matrix, -weight, jumps, means);
      addOuter(matrix, form === 'nipg' ? weight : -weight, means, jumps);
    }
    collect(nodes, matrix);
  }
}
