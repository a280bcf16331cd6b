/**
 * How far the flux σ of a solution is from being conserved:
 * η² = h²‖f − cu + div σ‖² on a cell + h‖g − [σ·n]‖² on its sides, with h over the degree, and over the coefficient.
 * g is what a face supplies, and the jump takes in the flux of boundary elements. On a thin cell h is its least height,
 * and on a side that squared over the side's own height (Kunert 2000). σ is interpolated, so no law is differentiated.
 */
import { remembered } from '../../../algebra/collections';
import { dot, combination, add, norm, unit, type Vec3 } from '../../../geometry/vec3';
import { GROUND, SIDES, simplexKey } from '../../../mesh/mesh';
import type { SimplexMap } from '../../../mesh/simplex-map';
import { gradientAt, valueAt, type BrokenFunction } from '../../../spaces/broken-function';
import { innerNodes, placesOnSides, type InnerNodes } from '../../../spaces/inner-nodes';
import { applyCoefficient, fluxIn, meanCoefficient, type Media } from '../../../volume/medium';
import type { Residuals } from '../../physics';
import type { Field } from '../field';
import { isFixed, type ScalarProblem } from '../problem';
import { supplyOn } from '../surface-data';
import { shapeOf, towards } from './shape';

/** A step w of Uzawa's iteration, with the media of its inner product. Its flux and its reaction add to those of u. */
export interface Correction {
  values: BrokenFunction;
  mediumOf: Media;
}

/** A side of cells, or a facet. Its nodes are in the rising order of its corners. */
interface Joint {
  /** [σ·n] − g. */
  excess: number[];
  /** The largest of those around it. */
  coefficient: number;
  cells: { cell: number; weight: number }[];
}

const rising = (a: number, b: number): number => a - b;

class Balance {
  readonly residuals: Residuals;
  private readonly joints = new Map<string, Joint>();
  private readonly inside: InnerNodes;
  private readonly onSides: InnerNodes;
  private readonly placesOn: ReturnType<typeof placesOnSides>;

  constructor(
    private readonly problem: ScalarProblem,
    private readonly field: Field,
    private readonly correction?: Correction,
  ) {
    const [{ dimension, cells, facets }, degree] = [field.data.mesh, Math.max(1, problem.method.order - 1)];
    [this.inside, this.onSides] = [innerNodes(dimension + 1, degree), innerNodes(dimension, degree)];
    this.placesOn = placesOnSides(this.inside, this.onSides);
    this.residuals = { cells: new Float64Array(cells.length), facets: new Float64Array(facets.length) };
    for (const cell of cells.keys()) this.addCell(cell);
    for (const facet of facets.keys()) this.addFacet(facet);
    for (const { excess, coefficient, cells: around } of this.joints.values()) {
      const square = this.onSides.square(excess) / coefficient;
      for (const { cell, weight } of around) this.residuals.cells[cell] += weight * square;
    }
  }

  private jointOn(corners: number[]): Joint {
    return remembered(this.joints, simplexKey(corners), () => ({
      excess: this.onSides.places.map(() => 0),
      coefficient: 0,
      cells: [],
    }));
  }

  private sample(cell: number, map: SimplexMap, at: number[]) {
    const { tag, corners } = this.field.data.mesh.cells[cell];
    const [medium, point] = [this.problem.regions.get(tag)!, map.at(at)];
    const { value, gradient, flux: known } = this.field.inCell({ index: cell, weights: at });
    const flux = known ?? fluxIn(medium, point, value, gradient);
    const source = (medium.source?.(point) ?? 0) - (medium.reaction?.(point) ?? 0) * value;
    if (!this.correction) {
      const coefficient =
        medium.law?.at(point, value, norm(gradient)).coefficient ?? medium.coefficient(point);
      return { point, flux, source, coefficient: meanCoefficient(coefficient, corners.length - 1) };
    }
    const [{ values }, own] = [this.correction, this.correction.mediumOf(tag)];
    const coefficient = own.coefficient(point);
    return {
      point,
      flux: add(flux, applyCoefficient(coefficient, gradientAt(values, cell, map, at))),
      source: source - (own.reaction?.(point) ?? 0) * valueAt(values, cell, at),
      coefficient: meanCoefficient(coefficient, corners.length - 1),
    };
  }

  private addCell(cell: number): void {
    const [{ mesh }, { order }, { inside }] = [this.field.data, this.problem.method, this];
    const { corners } = mesh.cells[cell];
    const { map, dualsAt, measure, thickness } = shapeOf(mesh, corners);
    const samples = inside.places.map((at) => this.sample(cell, map, at));
    const [fluxes, [{ coefficient }]] = [samples.map(({ flux }) => flux), samples];
    const components = corners.slice(1).map((_, axis) => fluxes.map((flux) => flux[axis]));
    const excess = samples.map(({ point, flux, source }, node) => {
      const duals = dualsAt(inside.places[node]);
      return components.reduce(
        (total, own, axis) => total + inside.gradientAt(node, own, duals)[axis],
        source + (mesh.revolved ? flux[0] / point[0] : 0),
      );
    });
    this.residuals.cells[cell] = ((thickness / order) ** 2 * measure * inside.square(excess)) / coefficient;
    const sorted = corners.toSorted(rising);
    corners.forEach((apex, opposite) => {
      const side = sorted.filter((corner) => corner !== apex);
      if (mesh.revolved && side.every((corner) => Math.abs(mesh.points[corner][0]) < 1e-12)) return;
      const joint = this.jointOn(side);
      let inward: Vec3 | undefined;
      this.placesOn(side.map((corner) => corners.indexOf(corner))).forEach(({ at, shapes }, node) => {
        inward = towards(opposite, dualsAt(at));
        joint.excess[node] -= dot(combination(fluxes, shapes), inward) / norm(inward);
      });
      joint.coefficient = Math.max(joint.coefficient, coefficient);
      joint.cells.push({ cell, weight: (measure * (thickness * norm(inward!)) ** 2) / order });
    });
  }

  private addFacet(facet: number): void {
    const [{ field }, { wiring, regions, method }] = [this, this.problem];
    const { mesh, potential } = field.data;
    const { corners, tag } = mesh.facets[facet];
    const face = mesh.faces[tag];
    if (face.onAxis || isFixed(wiring, face) || SIDES.some((side) => face[side] === GROUND)) {
      this.joints.delete(simplexKey(corners));
      return;
    }
    const [joint, data, sorted] = [this.jointOn(corners), wiring.dataOn?.(face), corners.toSorted(rising)];
    const { map, measure, thickness } = shapeOf(mesh, corners);
    const layers = SIDES.filter((side) => regions.get(face[side])?.method === 'bem');
    this.onSides.places.forEach((own, node) => {
      const at = corners.map((corner) => own[sorted.indexOf(corner)]);
      if (data) joint.excess[node] -= supplyOn(map, data, at, valueAt(potential.trace, facet, at));
      for (const side of layers) {
        const { value, gradient } = field.onFacet(facet, side, at);
        const flux = fluxIn(regions.get(face[side])!, map.at(at), value, gradient);
        joint.excess[node] += (side === 'back' ? 1 : -1) * dot(flux, unit(map.normal(at)));
      }
    });
    joint.coefficient = Math.max(
      joint.coefficient,
      ...layers.map((side) => regions.get(face[side])!.constant!),
    );
    if (!joint.cells.length && layers.length)
      this.residuals.facets[facet] =
        ((thickness / method.order) * measure * this.onSides.square(joint.excess)) / joint.coefficient;
  }
}

/** A side's share goes to its cells, and stays with a facet that has none. */
export function balanceResiduals(problem: ScalarProblem, field: Field, correction?: Correction): Residuals {
  return new Balance(problem, field, correction).residuals;
}
