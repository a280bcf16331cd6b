/** Which way bodies are wound or magnetised, as far as the project says it yet. */
import { mapVector } from '../../src-core/geometry/affine';
import { unit, type Vec3 } from '../../src-core/geometry/vec3';
import type { Project } from '../../src-core/physics/declarations';
import type { HeatProject } from '../../src-core/physics/heat/resolve';
import { idleNames } from '../../src-core/physics/induction/resolve';
import { presentationOf } from '../../src-core/physics/presentation';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { quantityWithUnit } from '../../src-core/project/expressions/units';
import { materialNode, variantOf } from '../forms/schema';
import { memoLast } from './memo';
import { conditionNode } from './operations/setup';
import { frameOf } from './operations/transforms';
import { valueAt } from './paths';
import { leadingValueOf, quantityOf, type Signal } from './signals';
import { valuesOf } from './validity';

/** By body: 1 or −1, or 0 while no current is known to flow. */
export const sensesOf = memoLast((project: Project): Map<string, number> => {
  const { winding } = presentationOf(project);
  const wound = (project.physics.conditions ?? []).filter(({ type }) => type === winding?.condition);
  return new Map(
    wound.flatMap((condition) => {
      const { properties } = variantOf(conditionNode(project), condition.type);
      const signOf = (key: string): number => {
        const signal = (valueAt(condition, [key]) ?? 1) as Signal;
        // A linked file is not read here, so its arrows show the sense of a positive value.
        const isLinked = typeof signal === 'object' && 'csv' in signal;
        return isLinked
          ? 1
          : Math.sign(leadingValueOf(project, signal, quantityOf(properties![key], project.space)) ?? 0);
      };
      const sense = winding!.factors.reduce((product, key) => product * signOf(key), 1);
      return [condition.on].flat().map((body) => [body, sense] as const);
    }),
  );
});

export const unmeshedBodies = memoLast((project: Project): string[] => {
  if (project.physics.type === 'heat') return idleNames(project as HeatProject);
  const { winding } = presentationOf(project);
  const isMeshed = (condition: object): boolean =>
    winding?.meshedIf ? !!valueAt(condition, [winding.meshedIf]) : project.space === 'planar';
  return (project.physics.conditions ?? []).flatMap((condition) =>
    condition.type === winding?.condition && !isMeshed(condition) ? condition.on : [],
  );
});

/** The vector of a body's material that is drawn as arrows, in the project's axes. It throws where that is faulty. */
export function arrowFieldOf(
  project: Project,
  { material, transform }: Project['bodies'][number],
): ((point: Vec3) => Vec3) | undefined {
  const [{ arrowProperty }, values] = [presentationOf(project), valuesOf(project)];
  const properties = typeof material === 'string' ? project.materials?.[material] : material;
  const formulas = arrowProperty && (valueAt(properties, [arrowProperty]) as Formula[] | undefined);
  if (!formulas || !values) return undefined;
  const quantity = quantityWithUnit(materialNode().properties![arrowProperty].unit!);
  const components = formulas.map((formula) => values.spatial(formula, '', quantity));
  const {
    origin,
    axes: [u, v, w],
  } = frameOf(transform, values);
  return (point) => {
    const [x, y, z = 0] = components.map(({ at }) => at(...point));
    return mapVector({ origin, axes: [unit(u), unit(v), unit(w)] }, [x, y, z]);
  };
}
