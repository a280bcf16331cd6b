/**
 * The residual estimator of Erath and Schorr (2017), whose bound on the error holds whatever the Péclet number:
 *   η² = μ²‖R‖² on a cell + μ/√α ‖J‖² on its sides + μ/√α ‖b·n (u − u_ij)‖² on its upwinded faces,
 * with R = f − div(−A∇u + bu) − cu, J what the fluxes through a side fail to balance, and μ = min(1/√β, h/√α).
 * α is the diffusion, β = c + ½ div b, and h is over the degree. A∇u and b are interpolated, so nothing is differentiated.
 */
import { largest, remembered, sum } from '../../algebra/collections';
import { addScaled, inner, restricted } from '../../algebra/vectors';
import { combination, dot, norm, scale, unit, ZERO, type Vec3 } from '../../geometry/vec3';
import { EDGES, GROUND, longestEdge, SIDES, simplexKey } from '../../mesh/mesh';
import { toProject } from '../../meshing/scene';
import { valueAt } from '../../spaces/broken-function';
import { innerNodes, placesOnSides, type InnerNodes } from '../../spaces/inner-nodes';
import { shapeDerivatives, shapeValues } from '../../spaces/lagrange';
import { applyCoefficient, meanCoefficient } from '../../volume/medium';
import type { Residuals } from '../physics';
import type { Field } from '../scalar/field';
import { isFixed, metres, type ScalarProblem } from '../scalar/problem';
import { shapeOf, towards } from '../scalar/residuals/shape';
import { supplyOn } from '../scalar/surface-data';
import { flowOf, type Flow } from './carried';
import type { Setting } from './equations';
import { surfaceResiduals } from './estimator-surfaces';
import { convectionMatrix, overCrossings } from './fluxes';
import type { Snapshot } from './moment';
import type { Space } from './space';
import { isOpen, type Stated } from './stated';

export interface Estimator extends Residuals {
  /** By cell, the part that upwinding adds. Absent where there is none. */
  upwinding?: Float64Array;
}

/** A side of cells, or a facet. Its nodes are in the rising order of its corners. */
interface Joint {
  /** J. */
  excess: number[];
  /** The largest α and the least β of the cells beside it. */
  α: number;
  β: number;
  cells: { cell: number; size: number; measure: number }[];
}

/** A cell counts as thin beyond this many of its least heights, which then stand for its size (Kunert 2000). */
const STOUT = 3;

const rising = (a: number, b: number): number => a - b;
const μ = (size: number, α: number, β: number): number => Math.min(β ** -0.5, size / Math.sqrt(α));

/** By cell, about the mean of what eddy currents deposit, which is known only as a load. */
function inducedIn({ model }: Stated, space: Space): (cell: number) => number {
  const { power, supply } = model.physics.induction ?? {};
  if (!supply) return () => 0;
  const [load, volumes] = [supply.loadOn(space), space.load(() => () => 1)];
  return (cell) => {
    const slots = space.cellSlots.subarray(cell * space.count, (cell + 1) * space.count);
    return (power!.at(0, 0, 0) * sum(restricted(load, slots))) / sum(restricted(volumes, slots));
  };
}

class CellResiduals {
  readonly cells: Float64Array;
  readonly facets: Float64Array;
  private readonly stated: Stated;
  private readonly problem: ScalarProblem;
  private readonly flow: Flow;
  private readonly induced: (cell: number) => number;
  private readonly joints = new Map<string, Joint>();
  private readonly inside: InnerNodes;
  private readonly onSides: InnerNodes;
  /** The cells' functions at the inner nodes, and their derivatives by axis. */
  private readonly tables: { shapes: number[]; slopes: number[][] }[];
  private readonly placesOn: ReturnType<typeof placesOnSides>;
  /** By cell, μ/√α. */
  private readonly weights: Float64Array;

  constructor(
    { stated, problems }: Setting,
    private readonly space: Space,
    private readonly snapshots: readonly Snapshot[],
    private readonly species: number,
    private readonly field: Field,
  ) {
    const { mesh, degree } = space;
    [this.stated, this.problem] = [stated[species], problems[species]];
    [this.flow, this.induced] = [flowOf(space, this.stated.carriers), inducedIn(this.stated, space)];
    [this.inside, this.onSides] = [
      innerNodes(mesh.dimension + 1, degree),
      innerNodes(mesh.dimension, degree),
    ];
    this.placesOn = placesOnSides(this.inside, this.onSides);
    this.tables = this.inside.places.map((at) => {
      const slopes = shapeDerivatives(degree, at);
      return {
        shapes: shapeValues(degree, at),
        slopes: slopes[0].map((_, axis) => slopes.map((own) => own[axis])),
      };
    });
    [this.cells, this.weights] = [new Float64Array(mesh.cells.length), new Float64Array(mesh.cells.length)];
    this.facets = new Float64Array(mesh.facets.length);
    for (const cell of mesh.cells.keys()) this.addCell(cell);
    for (const facet of mesh.facets.keys()) this.addFacet(facet);
    for (const { excess, α, β, cells } of this.joints.values()) {
      const square = this.onSides.square(excess) / Math.sqrt(α) / cells.length;
      for (const { cell, size, measure } of cells) this.cells[cell] += μ(size, α, β) * measure * square;
    }
  }

  /** The value u_ij on a face between two boxes is the one that the scheme took, from the whole face. */
  upwinding(): Float64Array | undefined {
    const [{ space, flow }, { regions, method }] = [this, this.problem];
    if ((method.convection ?? 'centred') === 'centred') return undefined;
    const { shares } = convectionMatrix(space, regions, flow, method.convection);
    const [squares, edges] = [new Float64Array(this.cells.length), EDGES[space.mesh.dimension + 1]];
    overCrossings(space, flow.fills, (cell, { at, edge, tests, shapes }, point, measure, duals) => {
      if (edge === undefined) return;
      const [[from, to], share] = [edges[edge], shares![cell * edges.length + edge]];
      const [values, normal] = [this.valuesIn(cell), combination(duals, tests[to])];
      const gap = inner(shapes, values) - share * values[from] - (1 - share) * values[to];
      const missed = gap * dot(flow.inCell(cell, at, point), normal);
      squares[cell] += (this.weights[cell] * measure * missed ** 2) / norm(normal);
    });
    return squares;
  }

  private valuesIn(cell: number, species = this.species): number[] {
    const [{ count, cellSlots }, { values }, found] = [this.space, this.snapshots[species], [] as number[]];
    for (let k = 0; k < count; k++) found.push(values[cellSlots[cell * count + k]]);
    return found;
  }

  private jointOn(corners: number[]): Joint {
    return remembered(this.joints, simplexKey(corners), () => ({
      excess: this.onSides.places.map(() => 0),
      α: 0,
      β: Infinity,
      cells: [],
    }));
  }

  /** What reactions produce at an inner node, and the decay that they amount to. */
  private reacted(cell: number, node: number, point: Vec3): [produced: number, decay: number] {
    const { species, carriers } = this.stated;
    const carrier = carriers.get(this.space.mesh.cells[cell].tag);
    if (!species.rate || !carrier) return [0, 0];
    const here = this.snapshots.map((_, s) => inner(this.tables[node].shapes, this.valuesIn(cell, s)));
    const [x, y, z] = toProject(this.problem.scene.scaling, point);
    const factor = metres(this.problem) ** 2 * carrier.capacity(point);
    const slope = species.rate.slope?.(species.name)?.(x, y, z, here) ?? 0;
    // Between the nodes, u may leave the range in which a rate is defined.
    const finite = (value: number): number => (Number.isFinite(value) ? value : 0);
    return [finite(factor * species.rate.at(x, y, z, here)), finite(-factor * slope)];
  }

  private addCell(cell: number): void {
    const [{ mesh, degree }, inside, flow] = [this.space, this.inside, this.flow];
    const { corners, tag } = mesh.cells[cell];
    const [medium, values] = [this.problem.regions.get(tag)!, this.valuesIn(cell)];
    const { map, dualsAt, measure, thickness } = shapeOf(mesh, corners);
    const samples = inside.places.map((at, node) => {
      const [point, duals, { shapes, slopes }] = [map.at(at), dualsAt(at), this.tables[node]];
      const value = inner(shapes, values);
      const gradient = combination(
        duals,
        slopes.map((own) => inner(own, values)),
      );
      const coefficient =
        medium.law?.at(point, value, norm(gradient)).coefficient ?? medium.coefficient(point);
      const velocity = flow.fills(tag) ? flow.inCell(cell, at, point) : ZERO;
      return { point, duals, value, gradient, coefficient, velocity };
    });
    const fluxes = samples.map(({ coefficient, gradient }) => applyCoefficient(coefficient, gradient));
    const velocities = samples.map(({ velocity }) => velocity);
    const divergence = (vectors: Vec3[], node: number): number => {
      const { point, duals } = samples[node];
      let total = mesh.revolved ? vectors[node][0] / point[0] : 0;
      for (let axis = 0; axis < mesh.dimension; axis++)
        total += inside.gradientAt(
          node,
          vectors.map((vector) => vector[axis]),
          duals,
        )[axis];
      return total;
    };
    const induced = this.induced(cell);
    let β = Infinity;
    const excess = samples.map(({ point, value, gradient, velocity }, node) => {
      const [[produced, consumption], spread] = [
        this.reacted(cell, node, point),
        divergence(velocities, node),
      ];
      const [source, decay] = [induced + (medium.source?.(point) ?? 0), medium.reaction?.(point) ?? 0];
      β = Math.min(β, Math.max(0, decay + consumption + spread / 2));
      return (
        source + produced - (decay + spread) * value - dot(velocity, gradient) + divergence(fluxes, node)
      );
    });
    const α = largest(samples.map(({ coefficient }) => meanCoefficient(coefficient, mesh.dimension)));
    const weight = μ(Math.min(longestEdge(mesh, corners), STOUT * thickness) / degree, α, β);
    this.cells[cell] = weight ** 2 * measure * inside.square(excess);
    this.weights[cell] = weight / Math.sqrt(α);

    const sorted = corners.toSorted(rising);
    corners.forEach((apex, opposite) => {
      const side = sorted.filter((corner) => corner !== apex);
      if (mesh.revolved && side.every((corner) => Math.abs(mesh.points[corner][0]) < 1e-12)) return;
      const joint = this.jointOn(side);
      /** One over the height. */
      let steepness = 0;
      this.placesOn(side.map((corner) => corners.indexOf(corner))).forEach(({ at, shapes }, node) => {
        const inward = towards(opposite, dualsAt(at));
        steepness = norm(inward);
        joint.excess[node] -= dot(combination(fluxes, shapes), inward) / steepness;
      });
      const size = Math.min(longestEdge(mesh, side), (STOUT * thickness) ** 2 * steepness) / degree;
      [joint.α, joint.β] = [Math.max(joint.α, α), Math.min(joint.β, β)];
      joint.cells.push({ cell, size, measure: measure * steepness });
    });
  }

  /** Adds to J what the flow, the exterior and the conditions bring. What leaves by an opening needs no balance. */
  private addFacet(facet: number): void {
    const [{ space, flow }, { wiring, regions }] = [this, this.problem];
    const [{ mesh, degree }, { potential }] = [space, this.field.data];
    const [{ corners, tag }, flanks] = [mesh.facets[facet], space.flanks[facet]];
    const face = mesh.faces[tag];
    if (!flanks.length || isFixed(wiring, face) || SIDES.some((side) => face[side] === GROUND)) {
      this.joints.delete(simplexKey(corners));
      return;
    }
    const [joint, sorted] = [this.jointOn(corners), corners.toSorted(rising)];
    const { map, measure, thickness } = shapeOf(mesh, corners);
    const supplied = flanks.find(({ region }) => region >= 0) ?? flanks[0];
    let outside = 0;
    this.onSides.places.forEach((own, node) => {
      const at = corners.map((corner) => own[sorted.indexOf(corner)]);
      for (const flank of flanks) {
        const [{ side, region, slots }, { values }] = [flank, this.snapshots[this.species]];
        const value = shapeValues(degree, at).reduce(
          (total, shape, k) => total + shape * values[slots[k]],
          0,
        );
        if (flank === supplied) joint.excess[node] -= supplyOn(map, wiring.dataOn!(face), at, value);
        if (regions.get(region)!.method === 'bem') {
          outside = regions.get(region)!.constant!;
          joint.excess[node] += outside * valueAt(potential.flux[side], facet, at);
        }
        if (!flow.fills(region)) continue;
        const normal = scale(unit(map.normal(at)), side === 'back' ? 1 : -1);
        const speed = flow.outOf(flank, at, map.at(at), normal);
        joint.excess[node] -= (isOpen(this.stated.carriers, face, side) ? Math.min(0, speed) : speed) * value;
      }
    });
    if (!joint.cells.length && outside)
      this.facets[facet] = ((thickness / degree) * measure * this.onSides.square(joint.excess)) / outside;
  }
}

/** Of one species, whose `field` that is. A side's share goes to its cells, and stays with a facet that has none. */
export function estimatorOf(
  setting: Setting,
  space: Space,
  snapshots: readonly Snapshot[],
  species: number,
  field: Field,
): Estimator {
  const residuals = new CellResiduals(setting, space, snapshots, species, field);
  const [{ cells, facets }, upwinding] = [residuals, residuals.upwinding()];
  const onSurfaces = surfaceResiduals(setting.problems[species], space, snapshots[species], field);
  return {
    cells: upwinding ? addScaled(cells, 1, upwinding) : cells,
    facets: addScaled(facets, 1, onSurfaces),
    upwinding,
  };
}
