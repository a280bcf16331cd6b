/** The force of supports, from the residual at their nodes, which balances the loads to round-off. */
import { range, remembered, sum } from '../../../algebra/collections';
import { norm } from '../../../geometry/vec3';
import { SimplexMap } from '../../../mesh/simplex-map';
import { InputError } from '../../../project/errors';
import { AXIS_NAMES } from '../../../project/model';
import { shapeValues } from '../../../spaces/lagrange';
import { simplexRule } from '../../../spaces/quadrature';
import type { Evaluation } from '../../physics';
import { selector } from '../../selections';
import { vectorOn } from '../field';
import type { Reaction } from '../model';
import { metresOf } from '../problem';
import { stressScale, type OutputContext } from './context';
import { integralsOn } from '../faces';

/** Of the facets that hold one unknown: how many there are and their tractions' moments, for the selected and for all. */
interface Holders {
  selected: { count: number; moment: number };
  all: { count: number; moment: number };
}

function holdersOf(
  { problem, discretisation, field }: OutputContext,
  isSelected: boolean[],
): Map<number, Holders> {
  const [{ mesh, facetNodes, dofOf }, { order }] = [discretisation, problem.method];
  const [{ dimension }, loads, holders] = [mesh, problem.faces.tractionsOn(mesh), new Map<number, Holders>()];
  const rule = simplexRule(dimension, order).map((own) => ({ ...own, shapes: shapeValues(order, own.at) }));
  const count = rule[0].shapes.length;
  mesh.facets.forEach(({ corners, tag }, facet) => {
    if (!field.data.held[tag]) return;
    const map = new SimplexMap(mesh, corners);
    const forces = rule.map(({ at, weight }) => {
      const [normal, sides] = [map.normal(at), field.solvedSides(facet)];
      const [area, tractions] = [
        norm(normal),
        sides.map((side) => vectorOn(field.data.tractions[side], facet, at)),
      ];
      const load = loads[tag]?.(map.at(at), [normal[0] / area, normal[1] / area, normal[2] / area]);
      return range(dimension).map(
        (axis) => weight * area * (sum(tractions.map((own) => own[axis])) - (load?.[axis] ?? 0)),
      );
    });
    problem.faces.held(mesh.faces[tag]).forEach((given, axis) => {
      for (let node = 0; given && node < count; node++) {
        const dof = dofOf[dimension * facetNodes[facet * count + node] + axis];
        const own = remembered(holders, dof, () => ({
          selected: { count: 0, moment: 0 },
          all: { count: 0, moment: 0 },
        }));
        for (const tally of isSelected[tag] ? [own.selected, own.all] : [own.all]) {
          tally.count++;
          tally.moment += sum(rule.map(({ shapes }, k) => shapes[node] * forces[k][axis]));
        }
      }
    });
  });
  return holders;
}

export function reaction(context: OutputContext, output: Reaction): Evaluation {
  const { problem, discretisation, solution, field } = context;
  const [{ mesh, dofOf }, { model, scene }] = [discretisation, problem];
  const isSelected = mesh.faces.map(selector(model.bodies, output.on));
  const supports = mesh.facets.filter(({ tag }) => isSelected[tag] && field.data.held[tag]);
  if (!supports.length)
    throw new InputError(`${output.place}.on`, 'the selection has no "fixed" face, and so no reaction');
  const [holders, force] = [holdersOf(context, isSelected), Array<number>(mesh.dimension).fill(0)];
  let isShared = false;
  dofOf.forEach((dof, entry) => {
    const { selected, all } = holders.get(dof) ?? {};
    if (!selected?.count) return;
    // Where two supports meet, each has its own traction's part of a node's force, and a share of the rest.
    isShared ||= selected.count < all!.count;
    force[entry % mesh.dimension] +=
      selected.moment + ((solution.residual[dof] - all!.moment) * selected.count) / all!.count;
  });
  const area = metresOf(model, scene) ** (mesh.dimension - 1);
  return {
    values: force.map((own) => 0 + area * own),
    unit: mesh.dimension === 2 ? 'N/m' : 'N',
    axes: [{ name: 'component', labels: AXIS_NAMES[model.space] }],
    naturalScale: area * stressScale(context) * integralsOn(mesh, supports).area(supports.keys()),
    kind: isShared ? 'value' : 'integral',
  };
}
