import type { Results } from '../../src-core/study/results';
import { choiceLabel } from '../forms/choice-labels';
import { labelOf, nodeAt, projectNode } from '../forms/schema';

/** The method that ran, with what was chosen automatically, in the inspector's words and order. */
export function describeMethod({ bodies = {}, ...settings }: Results['solver']['method']): string {
  const general = Object.entries(nodeAt(projectNode(), {}, ['method']).properties!).flatMap(([key, node]) => {
    const value = settings[key as keyof typeof settings];
    if (value === undefined) return [];
    const words =
      typeof value === 'string'
        ? choiceLabel(value)
        : [value]
            .flat()
            .map((own) => Number(own.toPrecision(4)))
            .join(', ');
    return `${labelOf(key, node)}: ${words}`;
  });
  const own = Object.entries(bodies).map(([name, interior]) => `In “${name}”: ${choiceLabel(interior)}`);
  return [...general, ...own].join(' · ');
}
