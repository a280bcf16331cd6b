/** Where the loss of eddy currents lies, on their own cells, and on the facets of a surface impedance. */
import { Matrix, solve } from 'ml-matrix';
import { remembered, sum } from '../../algebra/collections';
import { dot } from '../../geometry/vec3';
import { parity } from '../../mesh/lattice';
import { SIDES, type Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { toProject, type Scaling } from '../../meshing/scene';
import { shapeValues } from '../../spaces/lagrange';
import { edgeShapes } from '../../spaces/nedelec';
import { simplexRule } from '../../spaces/quadrature';
import { edgeField, framesOf, type Derivative, type EdgeElements } from '../../volume/edge-forms';
import type { EddyModel, Metal } from '../eddy/model';
import { toolsFor } from '../eddy/reader';
import type { EddyData } from '../eddy/stored';
import type { StoredWave } from '../waves/solver';

export interface LossElement {
  corners: readonly number[];
  /** At the nodes of degree 2: the loss per reference measure and per length round the axis, but for a factor. */
  density: number[];
  /** Of a facet: the skin depth, signed so that it leads into the body along the facet's normal. */
  depth?: number;
}

export interface LossDensity {
  mesh: Mesh;
  scaling: Scaling;
  /** By body. A stranded coil has none, since its loss is spread evenly. */
  elements: Map<number, LossElement[]>;
}

const projections = new Map<number, number[][]>();

/** From the values at the rule's points to the quadratic that is closest in the mean. */
function projectionOn(corners: number): number[][] {
  return remembered(projections, corners, () => {
    const rule = simplexRule(corners);
    const shapes = new Matrix(rule.map(({ at }) => shapeValues(2, at)));
    const tested = shapes.transpose().mulRowVector(rule.map(({ weight }) => weight));
    return solve(tested.mmul(shapes), tested).to2DArray();
  });
}

/** |curl h|²/σ in a cell, and |h|²/√σ along a facet. */
function densityIn(
  { mesh, scaling, data }: StoredWave<EddyData>,
  { corners, dofs, order }: EdgeElements,
  of: Derivative,
  { conductivity }: Metal,
): (element: number) => LossElement {
  const rule = simplexRule(corners[0].length).map(({ at }) => ({ at, shapes: edgeShapes(order, at)[of] }));
  const fields = data.parts.map((part) => (of === 'curls' ? part.circulating : part.field));
  return (element) => {
    const map = new SimplexMap(mesh, corners[element]);
    const straight = map.curved ? undefined : framesOf(map, rule[0].at);
    const values = rule.map(({ at, shapes }) => {
      const frames = straight ?? framesOf(map, at);
      const σ = conductivity!.constant ?? conductivity!.at(...toProject(scaling, map.at(at)));
      const parts = fields.map((own) => edgeField(frames[of], shapes, own, dofs, element * shapes.length));
      const square = sum(parts.map((own) => dot(own, own)));
      return (Math.abs(frames.jacobian) * square) / (of === 'curls' ? σ : Math.sqrt(σ));
    });
    const density = projectionOn(map.corners.length).map((row) =>
      row.reduce((total, entry, k) => total + entry * values[k], 0),
    );
    return { corners: corners[element], density };
  };
}

export function lossDensityOf(
  model: EddyModel,
  stored: StoredWave<EddyData>,
  bodies: readonly number[],
): LossDensity {
  const { mesh, scaling, data } = stored;
  const { numbers } = toolsFor(mesh, data);
  const media = data.media.filter(({ region }) => bodies.includes(region));
  const entries = media.map(({ region, depths }): [number, LossElement[]] => {
    const metal = model.bodies[region].material as Metal;
    if (!depths) {
      const cells = [...mesh.cells.keys()].filter((cell) => mesh.cells[cell].tag === region);
      return [region, cells.map(densityIn(stored, numbers.cells, 'curls', metal))];
    }
    const along = densityIn(stored, numbers.facets, 'values', metal);
    const walls = [...mesh.facets.keys()].filter((facet) => depths[facet] > 0);
    const elements = walls.map((facet) => {
      const [element, { corners, tag }] = [along(facet), mesh.facets[facet]];
      const side = SIDES.find((own) => mesh.faces[tag][own] === region);
      const sign = (side === 'front' ? 1 : -1) * parity(element.corners.map((own) => corners.indexOf(own)));
      return { ...element, depth: sign * depths[facet] };
    });
    return [region, elements];
  });
  return { mesh, scaling, elements: new Map(entries) };
}
