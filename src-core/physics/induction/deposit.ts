/**
 * ∫ qv for the loss density q and the test functions v of heat. The cells of heat need not resolve the skin, so the
 * integral runs over the elements of the eddy currents, which are halved until the cells of heat are not small to them.
 * The test functions sum to 1, so no heat is lost. Finite volumes take those of linear elements.
 */
import { remembered, sum } from '../../algebra/collections';
import { addScaled } from '../../algebra/vectors';
import { distance, step, unit, type Vec3 } from '../../geometry/vec3';
import { EDGES, ringLength } from '../../mesh/mesh';
import { centroid, SimplexMap, type Barycentric } from '../../mesh/simplex-map';
import { toProject, toSolver, type Scaling } from '../../meshing/scene';
import { shapeValues } from '../../spaces/lagrange';
import { conicalRule, simplexRule, type QuadraturePoint } from '../../spaces/quadrature';
import type { Space } from '../advection/space';
import { CellWalk } from './cell-walk';
import type { LossDensity, LossElement } from './loss-density';

/** By dimension, the longest part that may straddle cells of heat, over their size. Finer ones cost little in 2D. */
const LONGEST_PART: Record<number, number> = { 2: 0.2, 3: 1 };
/** Of the mean element's loss: one with less is not halved. */
const FAINT = 1e-4;
/** Under a surface impedance the loss falls as exp(−2d/δ). This is the rule of Gauss and Laguerre, with depths in δ. */
const INTO_SKIN = [
  { depth: 0.2078872784, share: 0.7110930099 },
  { depth: 1.1471401801, share: 0.2785177336 },
  { depth: 3.1449725415, share: 0.0103892565 },
];

const walks = new WeakMap<Space, CellWalk>();
const rules = new Map<number, QuadraturePoint[]>();

/** Of degree 5. */
const ruleFor = (corners: number): QuadraturePoint[] =>
  remembered(rules, corners, () => (corners === 4 ? simplexRule(4) : conicalRule(corners, 3)));

function mixed(corners: readonly Barycentric[], shares: Barycentric): number[] {
  const at = corners.map(() => 0);
  for (let i = 0; i < at.length; i++) for (let k = 0; k < at.length; k++) at[k] += shares[i] * corners[i][k];
  return at;
}

class Deposit {
  readonly load: Float64Array;
  private readonly walk: CellWalk;

  constructor(
    private readonly space: Space,
    private readonly scaling: Scaling,
    private readonly loss: LossDensity,
    private readonly body: number,
  ) {
    this.load = new Float64Array(space.dofOf.length);
    this.walk = remembered(walks, space, () => new CellWalk(space.mesh));
  }

  add(element: LossElement, isFaint: boolean): void {
    const map = new SimplexMap(this.loss.mesh, element.corners);
    const addPart = (corners: Barycentric[], points: Vec3[], share: number): void => {
      const edge = isFaint
        ? undefined
        : this.edgeToHalve(points, map.at(mixed(corners, centroid(points.length))));
      if (!edge) return this.integrate(element, map, corners, share);
      const middle = corners[edge[0]].map((weight, k) => (weight + corners[edge[1]][k]) / 2);
      const point = this.inHeat(map.at(middle));
      for (const end of edge) addPart(corners.with(end, middle), points.with(end, point), share / 2);
    };
    addPart(
      map.corners.map((_, corner) => map.corners.map((__, k) => Number(k === corner))),
      map.corners.map((point) => this.inHeat(point)),
      1,
    );
  }

  private inHeat(point: Vec3): Vec3 {
    return toSolver(this.scaling, toProject(this.loss.scaling, point));
  }

  /** The longest, unless the part is small or lies in one cell. */
  private edgeToHalve(points: Vec3[], middle: Vec3): readonly [number, number] | undefined {
    const { walk } = this;
    const lengths = EDGES[points.length].map(([from, to]) => distance(points[from], points[to]));
    const [longest, { index }] = [Math.max(...lengths), walk.find(this.inHeat(middle), this.body)];
    const isShort = longest <= LONGEST_PART[this.space.mesh.dimension] * walk.sizeOf(index);
    return isShort || points.every((point) => walk.holds(index, point))
      ? undefined
      : EDGES[points.length][lengths.indexOf(longest)];
  }

  private integrate({ density, depth }: LossElement, map: SimplexMap, corners: Barycentric[], share: number) {
    for (const { at: inPart, weight } of ruleFor(corners.length)) {
      const at = mixed(corners, inPart);
      const [point, shapes] = [map.at(at), shapeValues(2, at)];
      let amount = 0;
      for (let k = 0; k < shapes.length; k++) amount += shapes[k] * density[k];
      amount *= share * weight * ringLength(this.loss.mesh, point);
      if (depth === undefined) this.release(point, amount);
      else {
        const normal = unit(map.normal(at));
        for (const layer of INTO_SKIN)
          this.release(step(point, layer.depth * depth, normal), layer.share * amount);
      }
    }
  }

  private release(point: Vec3, amount: number): void {
    const { count, cellSlots, degree } = this.space;
    const { index, weights } = this.walk.find(this.inHeat(point), this.body);
    const tests = shapeValues(degree, weights);
    for (let k = 0; k < count; k++) this.load[cellSlots[index * count + k]] += amount * tests[k];
  }
}

function spreadIn(space: Space, scaling: Scaling, loss: LossDensity, body: number): Float64Array {
  const elements = loss.elements.get(body);
  if (!elements) return space.load((region) => (region === body ? () => 1 : undefined));
  const sizes = elements.map(({ density }) => sum(density.map(Math.abs)));
  const [deposit, faint] = [new Deposit(space, scaling, loss, body), (FAINT * sum(sizes)) / sizes.length];
  elements.forEach((element, k) => deposit.add(element, sizes[k] < faint));
  return deposit.load;
}

/** By slot. Each body's part sums to its entry in `totals`. `scaling` is that of the space. */
export function deposited(
  space: Space,
  scaling: Scaling,
  loss: LossDensity,
  totals: ReadonlyMap<number, number>,
): Float64Array {
  const load = new Float64Array(space.dofOf.length);
  for (const [body, total] of totals) {
    const own = total > 0 && spreadIn(space, scaling, loss, body);
    if (own) addScaled(load, total / sum(own), own);
  }
  return load;
}
