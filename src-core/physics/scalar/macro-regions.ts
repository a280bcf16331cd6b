/** The regions of macro-elements in a scalar problem. To the solvers they are cells with many nodes. */
import { lazy } from '../../algebra/collections';
import type { Resources } from '../../algebra/resources';
import { addAt, addScaled, inner, restricted, scaled } from '../../algebra/vectors';
import { Calderon } from '../../boundary/calderon';
import { dense } from '../../boundary/integral';
import { panelsOf } from '../../boundary/panels';
import type { Particular } from '../../boundary/particular';
import { piecesOf } from '../../boundary/pieces';
import { MacroElements, type Built } from '../../coupling/macro/elements';
import type { Sample } from '../../coupling/macro/overlay';
import { joined } from '../../coupling/macro/placed';
import { OwnPlaces, ownSolutions, projectOnFacets, type OwnSolution } from '../../coupling/macro/solution';
import type { Equation } from '../../coupling/macro/surface';
import { SIDES, type Face, type Side } from '../../mesh/mesh';
import { placeText } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { valueAt, type BrokenFunction } from '../../spaces/broken-function';
import { nodePositions, shapeValues } from '../../spaces/lagrange';
import { onUnknowns, withFollowers, type Unknowns } from '../../spaces/unknowns';
import type { Assembly, Interior, Surroundings } from '../../volume/interior';
import { macroRegions } from '../macro/choice';
import type { SolveOptions } from '../physics';
import { bowlOf } from './domains';
import { isFixed, type ScalarProblem, type SurfaceValue } from './problem';

export const LAPLACE: Equation = {
  key: 'Laplace',
  components: 1,
  motionsAt: ({ length }) => [new Float64Array(length).fill(1)],
  operatorsOn({ mesh, panels, flux, trace }, tolerance) {
    const operators = new Calderon(mesh, panels, flux, trace, tolerance);
    return {
      singleLayer: () => dense(operators.singleLayer()),
      hypersingular: () => dense(operators.hypersingular()),
      traceTerm() {
        const { integral, entries } = operators.traceTerm();
        const matrix = dense(integral);
        matrix.addEntries(...entries.arrays);
        return matrix;
      },
    };
  },
};

/** What the sources bring to the surfaces. */
export interface SurfaceSources {
  liftings?: Record<Side, BrokenFunction>;
  densityOn(face: Face): SurfaceValue | undefined;
}

export class MacroRegions implements Interior {
  readonly used: number[][] = [];
  readonly needsPivoting: boolean;
  readonly regions: { region: number; particular?(): Particular }[];
  readonly elements: MacroElements;
  /** Of the last `build`. */
  built!: Built;

  /** Call it once the nodes with given values are fixed. */
  constructor(
    private readonly problem: ScalarProblem,
    private readonly around: Surroundings,
  ) {
    const [{ mesh, nodes, facetNodes }, settings] = [around, problem.macro!];
    const held = mesh.faces.map((face) => [!this.isLoaded(face)]);
    this.regions = macroRegions(problem.regions).map((region) => {
      const [own, panels] = [problem.regions.get(region)!, panelsOf(mesh, region)];
      const sheet = panels.find(({ twoSided }) => twoSided);
      if (sheet)
        throw new InputError(
          own.place,
          `${own.label} has a sheet in it at ${placeText(problem.scene, mesh.points[sheet.corners[0]])}, which a macro-element cannot hold; choose the interior "bem"`,
        );
      return { region, particular: own.uniformSource ? lazy(() => bowlOf(own, mesh, panels)) : undefined };
    });
    const pieces = this.regions.flatMap(({ region }) =>
      piecesOf(mesh, region).map((panels) => ({
        region,
        panels,
        equation: LAPLACE,
        coefficient: problem.regions.get(region)!.constant!,
        heldOn: (tag: number) => held[tag],
      })),
    );
    this.elements = new MacroElements(mesh, pieces, { degree: nodes.degree, nodes: facetNodes }, settings);
    this.needsPivoting = !this.elements.isSymmetric;
    // Nothing reads the nodes of the other faces. With a given value they are no unknowns.
    const count = facetNodes.length / mesh.facets.length;
    const needed = new Set(facetNodes.filter((_, k) => held[mesh.facets[Math.floor(k / count)].tag][0]));
    for (const node of new Set(facetNodes)) if (!needed.has(node)) nodes.give(node, 0);
  }

  /** Whether a macro-element keeps a face to itself: nothing is solved beyond it, and its flux is given. */
  isLoaded(face: Face): boolean {
    const { regions, wiring } = this.problem;
    const solved = SIDES.flatMap((side) => regions.get(face[side]) ?? []);
    const isOwn = solved.length === 1 && solved[0].method === 'macro-element';
    return isOwn && !isFixed(wiring, face) && !wiring.dataOn?.(face).law;
  }

  /** Gives the load on the unknowns. The elements last as long as `resources`. */
  build(
    unknowns: Unknowns,
    { liftings, densityOn }: SurfaceSources,
    options: SolveOptions,
    resources: Resources,
  ) {
    const [{ mesh, nodes, facetNodes }, { wiring }] = [this.around, this.problem];
    const [densities, values] = [
      mesh.faces.map(densityOn),
      mesh.faces.map((face) => wiring.dataOn?.(face).value),
    ];
    // The own mesh takes a given value as it is, and not as the nodes interpolate it.
    const beyondNodes = ({ facet, onFacet, point, normal }: Sample): number => {
      const value = values[mesh.facets[facet].tag];
      if (!value) return 0;
      const shapes = shapeValues(nodes.degree, onFacet);
      const given = shapes.map(
        (_, k) => unknowns.fixed[unknowns.dofOf[facetNodes[facet * shapes.length + k]]],
      );
      return value(point, normal) - inner(shapes, given);
    };
    this.built = this.elements.build(
      {
        offsetAt: (sample, { region }) => [
          beyondNodes(sample) +
            (liftings
              ? valueAt(liftings[this.sideOf(sample.facet, region)], sample.facet, sample.onFacet)
              : 0),
        ],
        tractionAt: ({ facet, point, normal }) => [densities[mesh.facets[facet].tag]?.(point, normal) ?? 0],
      },
      options.tolerance,
      resources,
      options.admit,
    );
    const load = new Float64Array(unknowns.size + unknowns.followers.length);
    for (const element of this.built.elements) addAt(load, dofsOf(element, unknowns), 1, element.load);
    return onUnknowns(unknowns, load);
  }

  assemble({ mediumOf, collect }: Assembly): void {
    for (const { placed, matrix } of this.built.elements) {
      const [{ entries, piece }, medium] = [placed, mediumOf(placed.piece.region)];
      if (!medium) continue;
      const factor = (medium.constant ?? piece.coefficient) / piece.coefficient;
      collect(entries, scaled(joined(entries.map((_, row) => matrix.row(row))), factor));
    }
  }

  /** It has no cells. */
  write(): void {}

  /** The trace and the flux of each element in turn, which add up as the unknowns do. */
  vectorsOf(unknowns: Unknowns, values: Float64Array, withSources: boolean): Float64Array[] {
    const all = withFollowers(unknowns, values);
    return this.built.elements.flatMap((element) => {
      const { trace, flux } = element.cauchy(restricted(all, dofsOf(element, unknowns)), withSources);
      return [trace, flux];
    });
  }

  /** From those vectors. It also fills in their `flux` on the facets, and the nodes' values on the faces that they keep. */
  solutionsOf(
    vectors: Float64Array[],
    onFacets: { shared: BrokenFunction; flux: Record<Side, BrokenFunction> },
    liftings?: SurfaceSources['liftings'],
  ): OwnSolution[] {
    const [{ mesh }, { shared, flux }] = [this.around, onFacets];
    const placed = this.built.elements.map((element) => element.placed);
    const found = placed.map((_, k) => ({ trace: vectors[2 * k], flux: vectors[2 * k + 1] }));
    placed.forEach((own, k) =>
      projectOnFacets(mesh, own, own.functionsOf('flux', found[k].flux), (side) => [flux[side]]),
    );
    const [solutions, places] = [ownSolutions(placed, found), nodePositions(mesh.dimension, shared.degree)];
    const isKept = mesh.faces.map((face) => this.isLoaded(face));
    for (const { region, mesh: own, trace } of solutions) {
      const kept = panelsOf(mesh, region).filter(({ facet }) => isKept[mesh.facets[facet].tag]);
      new OwnPlaces(mesh, own, region).interpolate(
        trace[0],
        kept.map(({ facet }) => facet),
        shared,
      );
      for (const { facet, side } of liftings ? kept : [])
        addScaled(
          shared.values.subarray(facet * places.length),
          -1,
          Float64Array.from(places, (at) => valueAt(liftings![side], facet, at)),
        );
    }
    return solutions;
  }

  private sideOf(facet: number, region: number): Side {
    const { faces, facets } = this.around.mesh;
    return faces[facets[facet].tag].back === region ? 'back' : 'front';
  }
}

function dofsOf({ placed }: Built['elements'][number], { dofOf }: Unknowns): Int32Array {
  return Int32Array.from(placed.entries, (node) => dofOf[node]);
}
