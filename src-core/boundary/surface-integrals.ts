/** Integrals of known functions against the Lagrange functions on panels. */
import { lazy } from '../algebra/collections';
import { Triplets } from '../algebra/triplets';
import { dot, norm, type Vec3 } from '../geometry/vec3';
import { ringLength } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import { nodeCount, shapeValues } from '../spaces/lagrange';
import { simplexRule, type QuadraturePoint } from '../spaces/quadrature';
import type { Panel, PanelGeometry } from './panels';

/** Several nodes may share an unknown, as those of a conductor do. */
export interface SurfaceSpace {
  degree: number;
  /** By panel, then node. */
  dofs: Int32Array;
  size: number;
}

export class SurfaceIntegrals {
  private readonly rule: QuadraturePoint[];

  /** By panel and quadrature point. */
  private readonly measures = lazy(() => {
    const { rule } = this;
    const measures = new Float64Array(this.panels.length * rule.length);
    for (const panel of this.panels.keys()) {
      const map = this.mapOf(panel);
      const flat = map.curved ? undefined : norm(map.normal(rule[0].at));
      rule.forEach(
        ({ at, weight }, k) =>
          (measures[panel * rule.length + k] =
            weight * (flat ?? norm(map.normal(at))) * this.ringAt(map, at)),
      );
    }
    return measures;
  });

  /** `degree` is the highest of any space. */
  constructor(
    private readonly geometry: PanelGeometry,
    private readonly panels: readonly Panel[],
    degree: number,
  ) {
    this.rule = simplexRule(geometry.dimension, degree + Number(!!geometry.revolved));
  }

  mapOf(panel: number): SimplexMap {
    return new SimplexMap(this.geometry, this.panels[panel].corners);
  }

  /** In the plane, the length. */
  area(panels: Iterable<number>): number {
    const [measures, count] = [this.measures(), this.rule.length];
    let total = 0;
    for (const panel of panels) for (let k = 0; k < count; k++) total += measures[panel * count + k];
    return total;
  }

  /** ⟨ψ, v⟩, with a factor on each panel. */
  mass(test: SurfaceSpace, trial: SurfaceSpace, factorOn: (panel: number) => number = () => 1): Triplets {
    const [entries, measures, points] = [new Triplets(), this.measures(), this.rule.length];
    const [own, others] = [test, trial].map(({ degree }) => this.shapes(degree));
    const [rows, columns] = [own[0].length, others[0].length];
    for (const panel of this.panels.keys()) {
      const factor = factorOn(panel);
      for (let i = 0; i < rows; i++) {
        for (let j = 0, total = 0; j < columns; j++) {
          for (let k = 0; k < points; k++) total += measures[panel * points + k] * own[k][i] * others[k][j];
          const column = trial.dofs[panel * columns + j];
          if (j + 1 < columns && trial.dofs[panel * columns + j + 1] === column) continue;
          entries.add(test.dofs[panel * rows + i], column, factor * total);
          total = 0;
        }
      }
    }
    return entries;
  }

  /** ⟨f, ψ⟩ for each function of the space; without f, ⟨1, ψ⟩. */
  moments(
    space: SurfaceSpace,
    f?: (point: Vec3) => number,
    panels: Iterable<number> = this.panels.keys(),
  ): Float64Array {
    const [measures, points] = [this.measures(), this.rule.length];
    return this.tested(space, panels, (panel) => {
      const map = f && this.mapOf(panel);
      return (k) => measures[panel * points + k] * (map ? f(map.at(this.rule[k].at)) : 1);
    });
  }

  /** ⟨F·n, v⟩ for each function of the space. The two sides of a sheet cancel. */
  normalMoments(
    space: SurfaceSpace,
    field: (point: Vec3) => Vec3,
    panels: Iterable<number> = this.panels.keys(),
  ): Float64Array {
    const walls = [...panels].filter((panel) => !this.panels[panel].twoSided);
    return this.tested(space, walls, (panel) => {
      const map = this.mapOf(panel);
      return (k) =>
        this.rule[k].weight *
        this.ringAt(map, this.rule[k].at) *
        dot(field(map.at(this.rule[k].at)), map.normal(this.rule[k].at));
    });
  }

  private ringAt(map: SimplexMap, at: number[]): number {
    return this.geometry.revolved ? ringLength(this.geometry, map.at(at)) : 1;
  }

  private shapes(degree: number): number[][] {
    return this.rule.map(({ at }) => shapeValues(degree, at));
  }

  /** `weightedOn` gives a panel's integrand times the weight, by quadrature point. */
  private tested(
    { degree, dofs, size }: SurfaceSpace,
    panels: Iterable<number>,
    weightedOn: (panel: number) => (point: number) => number,
  ): Float64Array {
    const [moments, shapes] = [new Float64Array(size), this.shapes(degree)];
    const count = nodeCount(this.geometry.dimension, degree);
    for (const panel of panels) {
      const weighted = weightedOn(panel);
      for (let k = 0; k < shapes.length; k++) {
        const value = weighted(k);
        for (let i = 0; i < count; i++) moments[dofs[panel * count + i]] += value * shapes[k][i];
      }
    }
    return moments;
  }
}
