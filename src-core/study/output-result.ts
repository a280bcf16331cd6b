/** An output as results.json has it. */
import { range } from '../algebra/collections';
import type { Axis, Evaluation } from '../physics/physics';
import { VANISHING } from '../project/constants';
import { entriesIn, peakOf } from './entries';
import type { Nested, OutputResult } from './results';

function nested(values: Nested[], [axis, ...inner]: Axis[]): Nested {
  if (!axis) return values[0];
  const stride = values.length / axis.labels.length;
  return range(axis.labels.length).map((k) => nested(values.slice(k * stride, (k + 1) * stride), inner));
}

function valueOf({ values, isComplex, report, axes }: Evaluation): Nested {
  if (!isComplex) return nested(report?.(values) ?? values, axes);
  return nested(
    values.flatMap((im, k) => (k % 2 ? { re: values[k - 1], im } : [])),
    axes,
  );
}

export function outputResult(output: Evaluation, errorEstimate: number | null): OutputResult {
  const [value, { naturalScale, unit }] = [valueOf(output), output];
  const vanishes =
    !output.report && !output.isDiagnostic && peakOf(entriesIn(value), unit) < VANISHING * naturalScale;
  return {
    value,
    unit,
    errorEstimate,
    ...(vanishes && Number.isFinite(naturalScale) && { naturalScale }),
    axes: output.axes,
    ...(output.location && !output.axes.length && { location: output.location }),
    ...(output.referenceImpedance && { referenceImpedance: output.referenceImpedance }),
  };
}
