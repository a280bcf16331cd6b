/** The macro-elements of an elastic problem. Each adds a small dense matrix to that of the cells. */
import { range } from '../../algebra/collections';
import type { Resources } from '../../algebra/resources';
import { Triplets } from '../../algebra/triplets';
import { addAt, indicesFrom, inner, restricted, scaled } from '../../algebra/vectors';
import { panelsOf } from '../../boundary/panels';
import { piecesOf } from '../../boundary/pieces';
import type { Cauchy } from '../../coupling/macro/condensed';
import { MacroElements, type Built } from '../../coupling/macro/elements';
import type { Sample } from '../../coupling/macro/overlay';
import { OwnPlaces, ownSolutions, projectOnFacets } from '../../coupling/macro/solution';
import type { Equation } from '../../coupling/macro/surface';
import type { Mesh } from '../../mesh/mesh';
import { native, type SparseMatrix } from '../../native/addon';
import { shapeValues } from '../../spaces/lagrange';
import { macroRegions } from '../macro/choice';
import type { SolveOptions } from '../physics';
import { valueAtPoint } from '../scalar/regions';
import type { Discretisation } from './discretise';
import type { StoredSolid } from './field';
import { rigidMotions } from './motions';
import { metresOf, type SolidProblem } from './problem';
import { operatorsOf } from './system';

/** Lamé's equations with a shear modulus of 1. */
export function lame(dimension: number, poisson: number): Equation {
  return {
    key: `Lamé ${poisson}`,
    components: dimension,
    motionsAt: (points) => rigidMotions(points, dimension),
    operatorsOn: ({ mesh, panels, flux, trace }, tolerance) =>
      operatorsOf(
        mesh,
        { panels, flux, trace, solid: { shear: 1, poisson }, nodes: mesh.points, isUnbounded: false },
        tolerance,
      ),
  };
}

/** What a solve has found in them. */
export interface MacroSolution extends Built {
  found: Cauchy[];
}

export class MacroPieces {
  readonly elements: MacroElements;
  /** By face and axis, whether a macro-element keeps the displacement to itself: nothing is bonded there or holds it. */
  readonly isKept: boolean[][];

  constructor(
    private readonly problem: SolidProblem,
    private readonly mesh: Mesh,
    private readonly facetNodes: Int32Array,
  ) {
    const { regions, faces, method, macro } = problem;
    this.isKept = mesh.faces.map((face) => {
      const [side, other] = faces.solvedSides(face);
      const isOwn = !other && regions.get(face[side])?.method === 'macro-element';
      return faces.held(face).map((given) => isOwn && !given);
    });
    const held = this.isKept.map((axes) => axes.map((isKept) => !isKept));
    const pieces = macroRegions(regions).flatMap((region) => {
      const { shear, poisson } = regions.get(region)!.constant!;
      const [equation, heldOn] = [lame(mesh.dimension, poisson), (tag: number) => held[tag]];
      return piecesOf(mesh, region).map((panels) => ({
        region,
        panels,
        equation,
        coefficient: shear,
        heldOn,
      }));
    });
    this.elements = new MacroElements(mesh, pieces, { degree: method.order, nodes: facetNodes }, macro!);
  }

  /** Of `dofOf`, those on the facets that nothing reads. */
  idleEntries(): Set<number> {
    const { mesh, facetNodes, isKept } = this;
    const [count, idle, needed] = [
      facetNodes.length / mesh.facets.length,
      new Set<number>(),
      new Set<number>(),
    ];
    facetNodes.forEach((node, k) =>
      isKept[mesh.facets[Math.floor(k / count)].tag].forEach((own, axis) =>
        (own ? idle : needed).add(mesh.dimension * node + axis),
      ),
    );
    return new Set([...idle].filter((entry) => !needed.has(entry)));
  }

  /** Adds to the `load`, and gives the stiffness with that of the cells. The elements last as long as `resources`. */
  assemble(
    { dofOf, fixed, size }: Discretisation,
    ofCells: SparseMatrix | undefined,
    load: Float64Array,
    { tolerance, admit }: SolveOptions,
    resources: Resources,
  ): { sparse: SparseMatrix; solutionFrom(displacement: Float64Array): MacroSolution } {
    const [{ mesh, facetNodes }, { model, scene, faces, method }] = [this, this.problem];
    const tractions = faces.tractionsOn(mesh);
    // The own mesh takes a given displacement as it is, and not as the nodes interpolate it.
    const offsetAt = ({ facet, onFacet, point }: Sample): number[] =>
      faces.held(mesh.faces[mesh.facets[facet].tag]).map((given, axis) => {
        if (!given || given.constant !== undefined) return 0;
        const shapes = shapeValues(method.order, onFacet);
        const atNodes = shapes.map(
          (_, k) => fixed[dofOf[mesh.dimension * facetNodes[facet * shapes.length + k] + axis]],
        );
        return valueAtPoint(scene, given, point) / metresOf(model, scene) - inner(shapes, atNodes);
      });
    const built = this.elements.build(
      {
        offsetAt,
        tractionAt: ({ facet, point, normal }) => tractions[mesh.facets[facet].tag]?.(point, normal),
      },
      tolerance,
      resources,
      admit,
    );
    const [entries, dofs] = [
      new Triplets(),
      built.elements.map(({ placed }) => Int32Array.from(placed.entries, (entry) => dofOf[entry])),
    ];
    built.elements.forEach(({ matrix, load: own }, k) => {
      addAt(load, dofs[k], 1, own);
      dofs[k].forEach((row, i) => matrix.row(i).forEach((value, j) => entries.add(row, dofs[k][j], value)));
    });
    const sparse = resources.own(native().sparseFromEntries(size, size, ...entries.arrays));
    return {
      sparse: ofCells ? resources.own(ofCells.restrictedSum(sparse, indicesFrom(0, size))) : sparse,
      solutionFrom: (displacement) => ({
        ...built,
        found: built.elements.map(({ cauchy, placed }, k) => {
          const { trace, flux } = cauchy(restricted(displacement, dofs[k]), true);
          return { trace, flux: scaled(flux, placed.piece.coefficient) };
        }),
      }),
    };
  }

  /** Gives the data their own solutions, with the outline of those on the facets. */
  addTo(data: StoredSolid, { elements, found }: MacroSolution): void {
    const [{ mesh, isKept }, placed] = [this, elements.map((element) => element.placed)];
    placed.forEach((own, k) =>
      projectOnFacets(mesh, own, own.functionsOf('flux', found[k].flux), (side) => data.tractions[side]),
    );
    data.macroElements = ownSolutions(placed, found);
    for (const { region, mesh: own, trace } of data.macroElements) {
      const [places, facets] = [
        new OwnPlaces(mesh, own, region),
        panelsOf(mesh, region).map(({ facet }) => facet),
      ];
      for (const axis of range(mesh.dimension))
        places.interpolate(
          trace[axis],
          facets.filter((facet) => isKept[mesh.facets[facet].tag][axis]),
          data.trace[axis],
        );
    }
  }
}
