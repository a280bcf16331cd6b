/** The Galerkin boundary operators of Laplace's equation for one region. The adjoint K′ is the transpose of K. */
import { bestBy, groupBy, lazy, sum } from '../algebra/collections';
import { withResources } from '../algebra/resources';
import type { Triplets } from '../algebra/triplets';
import { addScaled, indicesFrom } from '../algebra/vectors';
import { dot, packPoints, step, sub, ZERO } from '../geometry/vec3';
import { centroid } from '../mesh/simplex-map';
import { connectedParts } from '../mesh/topology';
import { native, type PanelSpace } from '../native/addon';
import type { BrokenFunction } from '../spaces/broken-function';
import { nodeCount } from '../spaces/lagrange';
import { appliedTo, type Integral } from './integral';
import { curlFunctions, lagrangeFunctions, type Panel, type PanelGeometry } from './panels';
import { SurfaceIntegrals, type SurfaceSpace } from './surface-integrals';

export class Calderon {
  readonly integrals: SurfaceIntegrals;
  /** ⟨1, ψ⟩ for each flux function. */
  readonly fluxAreas = lazy(() => this.integrals.moments(this.flux));

  /** The panels of each surface that hangs together: first the closed ones, then the sheets. */
  readonly parts = lazy(() =>
    [false, true].flatMap((twoSided) => {
      const members = [...this.panels.keys()].filter((panel) => this.panels[panel].twoSided === twoSided);
      return connectedParts(this.panelsAt(members), this.geometry.points.length).map((part) =>
        part.map((k) => members[k]),
      );
    }),
  );

  private readonly traceNodes: number;
  private readonly fluxFunctions = lazy(() => this.lagrangeSpace(this.flux));

  constructor(
    readonly geometry: PanelGeometry,
    readonly panels: readonly Panel[],
    readonly flux: SurfaceSpace,
    readonly trace: SurfaceSpace,
    readonly tolerance: number,
  ) {
    this.traceNodes = nodeCount(geometry.dimension, trace.degree);
    this.integrals = new SurfaceIntegrals(geometry, panels, Math.max(flux.degree, trace.degree));
  }

  lagrangeSpace({ degree, dofs, size }: SurfaceSpace): PanelSpace {
    return { functions: lagrangeFunctions(this.geometry, this.panels, degree), dofs, size };
  }

  /** V, on fluxes. */
  singleLayer(): Integral {
    return { kernel: { name: 'laplaceSingle' }, test: this.fluxFunctions(), tolerance: this.tolerance };
  }

  /** W, on traces, by Maue's identity: ⟨Wu, v⟩ = ⟨V curl u, curl v⟩. */
  hypersingular(): Integral {
    const varying = [...this.panels.keys()].filter(
      (panel) => !this.panels[panel].twoSided && this.soleDof([panel]) === undefined,
    );
    const functions = curlFunctions(this.geometry, this.panelsAt(varying), this.trace.degree);
    const test = { functions, dofs: this.traceDofs(varying), size: this.trace.size };
    return { kernel: { name: 'laplaceSingle' }, test, tolerance: this.tolerance };
  }

  /**
   * ½ + K, from traces to fluxes, as an integral plus sparse entries; on a sheet, 1 + K. The double layer of a
   * constant on a closed surface is a whole number, so a surface that is all one unknown needs no quadrature.
   */
  traceTerm(): { integral: Integral; entries: Triplets } {
    const closed = this.parts().filter(([first]) => !this.panels[first].twoSided);
    const integrated = closed.filter((part) => this.soleDof(part) === undefined).flat();
    const functions = lagrangeFunctions(this.geometry, this.panelsAt(integrated), this.trace.degree);
    const trial = { functions, dofs: this.traceDofs(integrated), size: this.trace.size };
    const halved = new Set(integrated);
    const entries = this.mass((panel) => (halved.has(panel) ? 0.5 : 1));
    for (const source of closed) {
      const dof = this.soleDof(source);
      if (dof === undefined) continue;
      this.windingsOf(source).forEach((winding, k) => {
        if (!winding) return;
        const areas = this.integrals.moments(this.flux, undefined, this.parts()[k]);
        areas.forEach((area, row) => area && entries.add(row, dof, winding * area));
      });
    }
    const { tolerance } = this;
    return {
      integral: { kernel: { name: 'laplaceDouble' }, test: this.fluxFunctions(), trial, tolerance },
      entries,
    };
  }

  /** ⟨(½ + K)g, ψ⟩ and ⟨Wg, v⟩, for a known function g by its values at the panels' nodes. */
  onKnown({ degree, values }: BrokenFunction): { traceTerm: Float64Array; hypersingular: Float64Array } {
    const count = values.length / this.panels.length;
    const valuesOn = (panels: number[]): number[] =>
      panels.flatMap((panel) => [...values.subarray(panel * count, (panel + 1) * count)]);
    const walls = [...this.panels.keys()].filter(
      (panel) => !this.panels[panel].twoSided && valuesOn([panel]).some(Boolean),
    );
    const traceTerm = this.massOnKnown({ degree, values }, (panel) =>
      this.panels[panel].twoSided ? 1 : 0.5,
    );
    const [own, hypersingular] = [this.panelsAt(walls), this.hypersingular()];
    const doubleLayer: Integral = { ...this.singleLayer(), kernel: { name: 'laplaceDouble' } };
    const density = {
      ...lagrangeFunctions(this.geometry, own, degree),
      coefficients: Float64Array.from(valuesOn(walls)),
    };
    return {
      traceTerm: addScaled(traceTerm, 1, appliedTo(doubleLayer, density, walls.length)),
      hypersingular: appliedTo(
        hypersingular,
        curlFunctions(this.geometry, own, degree, valuesOn(walls)),
        walls.length,
      ),
    };
  }

  /** ⟨g, ψ⟩ for such a function, with a factor on each panel. */
  massOnKnown({ degree, values }: BrokenFunction, factorOn?: (panel: number) => number): Float64Array {
    const broken = { degree, dofs: indicesFrom(0, values.length), size: values.length };
    return new SurfaceIntegrals(this.geometry, this.panels, Math.max(degree, this.flux.degree))
      .mass(this.flux, broken, factorOn)
      .addProduct(new Float64Array(this.flux.size), values);
  }

  /** The panels around each piece of what an unbounded region leaves out: its outer surface, and those of its cavities. */
  solids(): number[][] {
    const closed = this.parts().filter(([first]) => !this.panels[first].twoSided);
    const volumes = closed.map((part) => this.enclosedVolume(part));
    if (!volumes.some((volume) => volume > 0)) return closed;
    const outer = [...closed.keys()].filter((k) => volumes[k] <= 0);
    const windings = new Map(outer.map((k) => [k, this.windingsOf(closed[k])]));
    const innermostAround = (cavity: number): number | undefined =>
      bestBy(
        outer.filter((k) => windings.get(k)![cavity]),
        (k) => volumes[k],
      );
    const groups = groupBy(closed.keys(), (k) => (volumes[k] > 0 ? innermostAround(k) : k));
    return [...groups.values()].map((members) => members.flatMap((k) => closed[k]));
  }

  /** M = ⟨ψ, v⟩, from traces to fluxes, with a factor on each panel. */
  mass(factorOn?: (panel: number) => number): Triplets {
    return this.integrals.mass(this.flux, this.trace, factorOn);
  }

  /** On each part, the double layer of 1 on a closed one; on that one itself, less a half. */
  private windingsOf(source: number[]): number[] {
    const own = -Number(this.enclosedVolume(source) > 0);
    if (this.parts().length === 1) return [own];
    const geometry = { ...this.geometry, mirrors: this.geometry.mirrors?.filter(({ sign }) => sign > 0) };
    const density = {
      ...lagrangeFunctions(geometry, this.panelsAt(source), 0),
      coefficients: new Float64Array(source.length).fill(1),
    };
    const windings = withResources((resources) =>
      resources.own(new (native().Potential)({ name: 'laplaceDouble' }, density, 1e-4)).at(this.middles()),
    );
    return this.parts().map((part, k) => (part === source ? own : Math.round(windings[k])));
  }

  /** A point on each part. */
  private readonly middles = lazy(() =>
    packPoints(
      this.parts().map(([first]) => this.integrals.mapOf(first).at(centroid(this.geometry.dimension))),
    ),
  );

  /** Times the dimension; negative for the surface of a hole in the region. A part may end on the mirrors. */
  private enclosedVolume(part: number[]): number {
    const apex = (this.geometry.mirrors ?? []).reduce(
      (foot, { point, normal }) => step(foot, dot(point, normal), normal),
      ZERO,
    );
    const constants = { degree: 0, dofs: new Int32Array(this.panels.length), size: 1 };
    return sum(this.integrals.normalMoments(constants, (point) => sub(point, apex), part));
  }

  private panelsAt(indices: number[]): Panel[] {
    return indices.map((panel) => this.panels[panel]);
  }

  private traceDofs(panels: number[]): Int32Array {
    const count = this.traceNodes;
    return new Int32Array(panels.length * count).map(
      (_, k) => this.trace.dofs[panels[Math.floor(k / count)] * count + (k % count)],
    );
  }

  private soleDof(panels: number[]): number | undefined {
    const [{ dofs }, count] = [this.trace, this.traceNodes];
    const first = dofs[panels[0] * count];
    for (const panel of panels)
      for (let k = 0; k < count; k++) if (dofs[panel * count + k] !== first) return undefined;
    return first;
  }
}
