/** Whether a setting of the study's method could act on the open model, whatever value it were given. */
import type { Project } from '../../src-core/physics/declarations';
import type { Setting } from '../../src-core/physics/method-families';
import { nodeAt, projectNode } from '../forms/schema';
import { isLine } from './lines';
import { objectionToValue, offersSetting } from './methods';

/** A number can act if one of these can. */
const TRIED: Partial<Record<Setting, number[]>> = { order: [1, 2, 16], tolerance: [1e-5] };
const USUALLY_TRIED = [1, 2];

/** Whether the study refines until it meets an accuracy. */
export const isRefining = ({ accuracy, mesh, outputs = [] }: Project): boolean =>
  accuracy !== undefined || !mesh || outputs.some((own) => 'accuracy' in own && own.accuracy !== undefined);

/** What the accuracy, or the lack of one, has against a setting. The rules for methods do not know of it. */
export function objectionOfAccuracy(project: Project, setting: Setting, value?: unknown): string | undefined {
  if (isLine(project)) return undefined;
  if (isRefining(project)) return setting === 'tolerance' ? 'follows from the accuracy' : undefined;
  return setting === 'refinement' || setting === 'tightening' || value === 'multilevel'
    ? 'has nothing to act on: the study solves once'
    : undefined;
}

export function objectionToSetting(project: Project, setting: Setting): string | undefined {
  const path = ['method', setting];
  const values: unknown[] =
    nodeAt(projectNode(), project, path).enum?.filter((value) => offersSetting(project, setting, value)) ??
    TRIED[setting] ??
    USUALLY_TRIED;
  // Chebyshev functions take an order only without a preconditioner, and that needs the order first.
  const beside = isLine(project) && setting === 'order' ? ({ preconditioner: 'none' } as const) : {};
  const reasons = values.map((value) => objectionToValue(project, path, value, beside));
  return (reasons.every(Boolean) ? reasons[0] : undefined) ?? objectionOfAccuracy(project, setting);
}
