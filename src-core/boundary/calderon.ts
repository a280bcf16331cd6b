/** The Galerkin boundary operators of Laplace's equation for one region. The adjoint K′ is the transpose of K. */
import { lazy, remembered, sum } from '../algebra/collections';
import { Triplets } from '../algebra/triplets';
import { dot, norm, packPoints, step, sub, ZERO, type Vec3 } from '../geometry/vec3';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import { connectedParts } from '../mesh/topology';
import { native, type DenseMatrix, type PanelSpace } from '../native/addon';
import { nodeCount, shapeValues } from '../spaces/lagrange';
import { simplexRule } from '../spaces/quadrature';
import type { FluxSpace } from './flux-space';
import { curlFunctions, lagrangeFunctions, type Panel, type PanelGeometry } from './panels';

/** Traces of the potential. Several nodes may share an unknown, as those of a conductor do. */
export interface TraceSpace {
  degree: number;
  /** By panel, then node. */
  dofs: Int32Array;
  size: number;
}

export class Calderon {
  private readonly traceNodes: number;
  private readonly fluxNodes: number;

  constructor(
    readonly geometry: PanelGeometry,
    readonly panels: readonly Panel[],
    readonly flux: FluxSpace,
    readonly trace: TraceSpace,
    private readonly tolerance: number,
  ) {
    [this.traceNodes, this.fluxNodes] = [trace, flux].map(({ degree }) =>
      nodeCount(geometry.dimension, degree),
    );
  }

  /** V, on fluxes. */
  singleLayer(): DenseMatrix {
    return native().assemble('laplaceSingle', this.fluxFunctions(), null, this.tolerance);
  }

  /** W, on traces, by Maue's identity: ⟨Wu, v⟩ = ⟨V curl u, curl v⟩. */
  hypersingular(): DenseMatrix {
    const varying = [...this.panels.keys()].filter((panel) => this.soleDof([panel]) === undefined);
    const functions = curlFunctions(
      this.geometry,
      varying.map((panel) => this.panels[panel]),
      this.trace.degree,
    );
    return native().assemble(
      'laplaceSingle',
      { functions, dofs: this.traceDofs(varying), size: this.trace.size },
      null,
      this.tolerance,
    );
  }

  /**
   * ½ + K, from traces to fluxes; on a sheet, 1 + K. The double layer of a constant on a closed surface is a whole
   * number, so a surface that is all one unknown needs no quadrature.
   */
  traceTerm(): DenseMatrix {
    const parts = [false, true].flatMap((twoSided) => {
      const members = [...this.panels.keys()].filter((panel) => this.panels[panel].twoSided === twoSided);
      return connectedParts(
        members.map((panel) => this.panels[panel]),
        this.geometry.points.length,
      ).map((part) => part.map((k) => members[k]));
    });
    const closed = parts.filter(([first]) => !this.panels[first].twoSided);
    const integrated = closed.filter((part) => this.soleDof(part) === undefined).flat();
    const functions = lagrangeFunctions(
      this.geometry,
      integrated.map((panel) => this.panels[panel]),
      this.trace.degree,
    );
    const trial = { functions, dofs: this.traceDofs(integrated), size: this.trace.size };
    const matrix = native().assemble('laplaceDouble', this.fluxFunctions(), trial, this.tolerance);

    const halved = new Set(integrated);
    const entries = this.mass((panel) => (halved.has(panel) ? 0.5 : 1));
    const integrals = new Map<number[], [number, number][]>();
    const samples = packPoints(
      parts.map(([first]) => this.mapOf(first).at(centroid(this.geometry.dimension))),
    );
    for (const source of closed) {
      const dof = this.soleDof(source);
      if (dof === undefined) continue;
      const unitLayer = lagrangeFunctions(
        { ...this.geometry, mirrors: this.geometry.mirrors?.filter(({ sign }) => sign > 0) },
        source.map((panel) => this.panels[panel]),
        0,
      );
      const windings = native().potential(
        'laplaceDouble',
        { ...unitLayer, coefficients: new Float64Array(source.length).fill(1) },
        samples,
        1e-4,
      );
      parts.forEach((part, k) => {
        const value = part === source ? -Number(this.enclosedVolume(source) > 0) : Math.round(windings[k]);
        if (!value) return;
        const own = remembered(integrals, part, () =>
          [...this.fluxMoments(() => 1, part).entries()].filter(([, integral]) => integral),
        );
        for (const [row, integral] of own) entries.add(row, dof, value * integral);
      });
    }
    matrix.addEntries(...entries.arrays);
    return matrix;
  }

  /** M = ⟨ψ, v⟩, from traces to fluxes, with a factor on each panel. */
  mass(factorOn: (panel: number) => number = () => 1): Triplets {
    const entries = new Triplets();
    const { fluxNodes, traceNodes, flux, trace } = this;
    const local = new Float64Array(fluxNodes * traceNodes);
    for (const panel of this.panels.keys()) {
      local.fill(0);
      this.integrate([panel], (_panel, _point, normal, fluxShapes, traceShapes) => {
        const measure = factorOn(panel) * norm(normal);
        for (let k = 0; k < local.length; k++)
          local[k] += measure * fluxShapes[Math.floor(k / traceNodes)] * traceShapes[k % traceNodes];
      });
      local.forEach((value, k) =>
        entries.add(
          flux.dofs[panel * fluxNodes + Math.floor(k / traceNodes)],
          trace.dofs[panel * traceNodes + (k % traceNodes)],
          value,
        ),
      );
    }
    return entries;
  }

  /** ⟨f, ψ⟩ for each flux function. */
  fluxMoments(f: (point: Vec3) => number, panels: Iterable<number> = this.panels.keys()): Float64Array {
    const moments = new Float64Array(this.flux.size);
    this.integrate(panels, (panel, point, normal, shapes) => {
      const value = f(point) * norm(normal);
      shapes.forEach((shape, k) => (moments[this.flux.dofs[panel * this.fluxNodes + k]] += value * shape));
    });
    return moments;
  }

  /** ⟨F·n, v⟩ for each trace function. The two sides of a sheet cancel. */
  normalMoments(field: (point: Vec3) => Vec3): Float64Array {
    const moments = new Float64Array(this.trace.size);
    this.integrate(this.panels.keys(), (panel, point, normal, _fluxShapes, shapes) => {
      const value = this.panels[panel].twoSided ? 0 : dot(field(point), normal);
      shapes.forEach((shape, k) => (moments[this.trace.dofs[panel * this.traceNodes + k]] += value * shape));
    });
    return moments;
  }

  /** Visits each quadrature point, with a normal as long as its weight. */
  private integrate(
    panels: Iterable<number>,
    visit: (panel: number, point: Vec3, normal: Vec3, fluxShapes: number[], traceShapes: number[]) => void,
  ): void {
    for (const panel of panels) {
      const map = this.mapOf(panel);
      for (const { at, weight, fluxShapes, traceShapes } of this.rule()) {
        const [x, y, z] = map.normal(at);
        visit(panel, map.at(at), [weight * x, weight * y, weight * z], fluxShapes, traceShapes);
      }
    }
  }

  private readonly rule = lazy(() =>
    simplexRule(this.geometry.dimension).map((point) => ({
      ...point,
      fluxShapes: shapeValues(this.flux.degree, point.at),
      traceShapes: shapeValues(this.trace.degree, point.at),
    })),
  );

  /** Times the dimension; negative for the surface of a hole in the region. A part may end on the mirrors. */
  private enclosedVolume(part: number[]): number {
    const apex = (this.geometry.mirrors ?? []).reduce(
      (foot, { point, normal }) => step(foot, dot(point, normal), normal),
      ZERO,
    );
    const terms: number[] = [];
    this.integrate(part, (_panel, point, normal) => terms.push(dot(sub(point, apex), normal)));
    return sum(terms);
  }

  private mapOf(panel: number): SimplexMap {
    return new SimplexMap(this.geometry, this.panels[panel].corners);
  }

  private fluxFunctions(): PanelSpace {
    return {
      functions: lagrangeFunctions(this.geometry, this.panels, this.flux.degree),
      dofs: this.flux.dofs,
      size: this.flux.size,
    };
  }

  private traceDofs(panels: number[]): Int32Array {
    return Int32Array.from(
      panels.flatMap((panel) => [
        ...this.trace.dofs.subarray(panel * this.traceNodes, (panel + 1) * this.traceNodes),
      ]),
    );
  }

  private soleDof(panels: number[]): number | undefined {
    const dofs = this.traceDofs(panels);
    return dofs.every((dof) => dof === dofs[0]) ? dofs[0] : undefined;
  }
}
