/**
 * The functions on one mesh, which all species share. A slot is a node as one region sees it, so that u may jump between
 * regions, and each region has a balance of its own. The slots of a node have one unknown, whose equation is their sum.
 */
import { lazy, remembered } from '../../algebra/collections';
import { patternOf, placeOf, type Pattern } from '../../algebra/pattern';
import { addAt } from '../../algebra/vectors';
import type { Vec3 } from '../../geometry/vec3';
import { BACKGROUND, ringLength, SIDES, type Mesh, type Side } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { nodeCount, nodePositions } from '../../spaces/lagrange';
import type { ContinuousElements } from '../../volume/continuous';
import type { Scheme, TestedPoint } from '../../volume/schemes';
import type { Discretisation } from '../scalar/discretise';
import type { Regions } from '../scalar/problem';

/** One side of a facet, whose region is solved. */
export interface Flank {
  facet: number;
  side: Side;
  region: number;
  slots: Int32Array;
  rule: TestedPoint[];
}

/** The schemes that a method gives the cells, and the facets of each region. */
export interface Schemes {
  ofCell(cell: number): Scheme;
  ofRegion(region: number): Scheme;
}

export class Space {
  readonly mesh: Mesh;
  /** Of the unknowns. In the plane the first is u∞, if there is an exterior. */
  readonly size: number;
  /** Nodes of a cell. */
  readonly count: number;
  /** By slot. The first slots have the numbers of their unknowns. */
  readonly dofOf: Int32Array;
  readonly regionOf: Int32Array;
  /** By cell, then node. */
  readonly cellSlots: Int32Array;
  /** By facet. */
  readonly flanks: Flank[][];
  /** On the slots, and on the unknowns. */
  readonly pattern = lazy(() => this.patternOn(this.dofOf.length, (slots) => slots));
  readonly dofPattern = lazy(() =>
    this.patternOn(this.size, (slots) => slots.map((slot) => this.dofOf[slot])),
  );

  /** By entry of the slots' pattern, its place in the unknowns'. */
  readonly foldedPlaces = lazy(() => {
    const [{ starts, columns }, folded, { dofOf }] = [this.pattern(), this.dofPattern(), this];
    const places = new Int32Array(columns.length);
    for (let row = 0; row < dofOf.length; row++)
      for (let k = starts[row]; k < starts[row + 1]; k++)
        places[k] = placeOf(folded, dofOf[row], dofOf[columns[k]]);
    return places;
  });

  /** By cell, then row and column of its matrix. */
  readonly cellPlaces = lazy(() => {
    const [{ count, cellSlots }, pattern] = [this, this.pattern()];
    const places = new Int32Array(cellSlots.length * count);
    for (let k = 0; k < cellSlots.length; k++)
      for (let j = 0; j < count; j++)
        places[k * count + j] = placeOf(pattern, cellSlots[k], cellSlots[k - (k % count) + j]);
    return places;
  });

  /** By slot of a cell. They lie a little inside, since a formula need not be defined beyond its body. */
  readonly nodePoints = lazy(() => {
    const points: Vec3[] = [];
    const places = nodePositions(this.mesh.dimension + 1, this.degree).map((at) =>
      at.map((weight) => (1 - 1e-9) * weight + 1e-9 / at.length),
    );
    this.mesh.cells.forEach(({ corners }, cell) => {
      const map = new SimplexMap(this.mesh, corners);
      places.forEach((at, local) => (points[this.cellSlots[cell * this.count + local]] ??= map.at(at)));
    });
    return points;
  });

  /** x, y, z and the measure of each point inside, cell after cell. */
  private readonly samples = lazy(() => {
    const { mesh } = this;
    const starts = new Int32Array(mesh.cells.length + 1);
    for (const cell of mesh.cells.keys())
      starts[cell + 1] = starts[cell] + 4 * this.schemes.ofCell(cell).inside.length;
    const values = new Float64Array(starts.at(-1)!);
    mesh.cells.forEach(({ corners }, cell) => {
      const [map, { inside }] = [new SimplexMap(mesh, corners), this.schemes.ofCell(cell)];
      const straight = map.curved ? undefined : map.differential(inside[0].at);
      inside.forEach(({ at, weight }, k) => {
        const point = map.at(at);
        values.set(point, starts[cell] + 4 * k);
        values[starts[cell] + 4 * k + 3] =
          weight * Math.abs((straight ?? map.differential(at)).jacobian) * ringLength(mesh, point);
      });
    });
    return { starts, values };
  });

  /** By unknown and region, for all but the first region at a node. */
  private readonly further = new Map<string, number>();

  constructor(
    readonly discretisation: Discretisation,
    regions: Regions,
    readonly degree: number,
    readonly schemes: Schemes,
  ) {
    const { layout, unknowns, facetDofs, interiors } = discretisation;
    const mesh = (this.mesh = layout.mesh);
    [this.size, this.count] = [unknowns.size, nodeCount(mesh.dimension + 1, degree)];
    const dofs = Array.from({ length: this.size }, (_, dof) => dof);
    const owners: (number | undefined)[] = dofs.map(() => undefined);
    const claim = (dof: number, region: number): number =>
      (owners[dof] ??= region) === region
        ? dof
        : remembered(this.further, `${dof} ${region}`, () => owners.push(region) && dofs.push(dof) - 1);
    const nodes = (interiors[0] as ContinuousElements | undefined)?.baseNodes ?? new Int32Array();
    this.cellSlots = nodes.map((node, k) =>
      claim(unknowns.dofOf[node], mesh.cells[Math.floor(k / this.count)].tag),
    );
    const onFacet = nodeCount(mesh.dimension, degree);
    this.flanks = mesh.facets.map(({ tag }, facet) =>
      SIDES.filter((side) => regions.has(mesh.faces[tag][side]) && !mesh.faces[tag].onAxis).map((side) => {
        const region = mesh.faces[tag][side];
        const slots = facetDofs
          .slice(facet * onFacet, (facet + 1) * onFacet)
          .map((dof) => claim(dof, region));
        return { facet, side, region, slots, rule: schemes.ofRegion(region).onFacets };
      }),
    );
    this.dofOf = Int32Array.from(dofs);
    this.regionOf = Int32Array.from(owners, (region) => region ?? BACKGROUND);
  }

  /** The unknown's first, if the region has none of its own there. */
  slotOf(dof: number, region: number): number {
    return this.regionOf[dof] === region ? dof : (this.further.get(`${dof} ${region}`) ?? dof);
  }

  /** From the equations of the slots to those of the unknowns. */
  folded(bySlot: Float64Array): Float64Array {
    return addAt(new Float64Array(this.size), this.dofOf, 1, bySlot);
  }

  foldedMatrix(values: Float64Array): Float64Array {
    return addAt(new Float64Array(this.dofPattern().columns.length), this.foldedPlaces(), 1, values);
  }

  emptyMatrix(): Float64Array {
    return new Float64Array(this.pattern().columns.length);
  }

  /** ∫ fv, over the regions that have a density f. */
  load(densityOf: (region: number) => ((point: Vec3) => number) | undefined): Float64Array {
    const [load, { count, cellSlots }] = [new Float64Array(this.dofOf.length), this];
    this.integrate(densityOf, (cell, amount, { tests }) => {
      for (let i = 0; i < count; i++) load[cellSlots[cell * count + i]] += amount * tests[i];
    });
    return load;
  }

  /** ∫ fuv, likewise. */
  mass(densityOf: (region: number) => ((point: Vec3) => number) | undefined): Float64Array {
    const [matrix, places, { count }] = [this.emptyMatrix(), this.cellPlaces(), this];
    this.integrate(densityOf, (cell, amount, { tests, shapes }) => {
      for (let i = 0; i < count; i++)
        for (let j = 0; tests[i] && j < count; j++)
          matrix[places[(cell * count + i) * count + j]] += amount * tests[i] * shapes[j];
    });
    return matrix;
  }

  private integrate(
    densityOf: (region: number) => ((point: Vec3) => number) | undefined,
    add: (cell: number, amount: number, point: TestedPoint) => void,
  ): void {
    const densities = new Map<number, ((point: Vec3) => number) | null>();
    this.mesh.cells.forEach(({ tag }, cell) => {
      const density = remembered(densities, tag, () => densityOf(tag) ?? null);
      if (!density) return;
      const { starts, values } = this.samples();
      let k = starts[cell];
      for (const point of this.schemes.ofCell(cell).inside) {
        const amount = values[k + 3] * density([values[k], values[k + 1], values[k + 2]]);
        if (amount) add(cell, amount, point);
        k += 4;
      }
    });
  }

  private patternOn(size: number, numbered: (slots: Int32Array) => Int32Array): Pattern {
    const onFacets = Int32Array.from(this.flanks.flat().flatMap(({ slots }) => [...slots]));
    return patternOf(size, [
      { dofs: numbered(this.cellSlots), count: this.count },
      { dofs: numbered(onFacets), count: nodeCount(this.mesh.dimension, this.degree) },
    ]);
  }
}
