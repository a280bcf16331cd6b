/** What every physics with macro-elements settles before it solves, and tells of them afterwards. */
import { piecesOf } from '../../boundary/pieces';
import type { Built, MacroSettings } from '../../coupling/macro/elements';
import { macroSettings, usualFineness } from '../../coupling/macro/settings';
import type { Mesh } from '../../mesh/mesh';
import { formatError, formatShort } from '../../project/format-number';
import type { Interior } from '../../project/method';
import type { Evaluation, Method } from '../physics';

/** A series that lacks less than this is as good as summed. */
const NEGLIGIBLE_REMAINDER = 1e-5;

export function macroRegions(regions: ReadonlyMap<number, { method: Interior }>): number[] {
  return [...regions].flatMap(([region, { method }]) => (method === 'macro-element' ? [region] : []));
}

/** The method with its form and fineness filled in, from the starting mesh. */
export function settledMacroElements(
  { method, regions }: { method: Method; regions: ReadonlyMap<number, { method: Interior }> },
  mesh: Mesh,
  components: number,
  accuracy: number | undefined,
): { method: Method; macro?: MacroSettings } {
  const pieces = macroRegions(regions).flatMap((region) => piecesOf(mesh, region));
  if (!pieces.length) return { method };
  const [{ dimension }, { order }] = [mesh, method];
  const macroFineness =
    method.macroFineness ?? usualFineness(pieces, { dimension, components, order }, accuracy !== undefined);
  const macro = macroSettings({ ...method, macroFineness }, dimension);
  return { method: { ...method, macroForm: macro.form, macroFineness }, macro };
}

type Outcome = Pick<Built, 'report' | 'remainder'>;

/** No mesh shows what a series that is cut short lacks, so it comes on top of the estimate. */
export function seriesError(method: Method, outcome: Outcome | undefined): Evaluation['added'] {
  if (!method.seriesTerms || !outcome || outcome.remainder < NEGLIGIBLE_REMAINDER) return undefined;
  return {
    error: outcome.remainder / (1 - outcome.remainder),
    limit: 'the series of the macro-elements has too few terms',
  };
}

export function macroWarnings(method: Method, outcome: Outcome | undefined): string[] {
  if (!outcome) return [];
  const [{ fineness }, lack] = [outcome.report, seriesError(method, outcome)];
  return [
    fineness > method.macroFineness! &&
      `The macro-elements' own meshes were too coarse for a sound stiffness, so their fineness was raised from ${formatShort(method.macroFineness!)} to ${formatShort(fineness)}.`,
    lack &&
      `After ${method.seriesTerms} terms, the series of the macro-elements may still be off by ${formatError(lack.error)}. Leave "seriesTerms" out to sum it.`,
  ].filter((warning) => typeof warning === 'string');
}
