/** What the scalar physics declare alike. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import { LIMITS } from '../../project/limits';
import {
  choice,
  formula,
  name,
  object,
  outputKeys,
  selection,
  varying,
  vector,
} from '../../project/schema/parts';

/** A field that the viewer can draw. */
export interface FieldDeclaration {
  label: string;
  unit: string;
  inSpace: boolean;
  signed: boolean;
  singular: boolean;
}

/** Which of a physics' fields are u, `sign` times its gradient, and the flux from the surfaces. */
export interface Roles<Name extends string = string> {
  value: Name;
  vector: Name;
  sign: 1 | -1;
  surface: Name;
}

/** One value, or a tensor. */
export function coefficient(single = varying('number', 'The same in every direction.')) {
  return z.union(
    [
      single,
      z
        .array(z.union([formula, z.array(formula).meta({ title: 'A row', perAxis: true })]))
        .meta({ title: 'One for each axis', perAxis: true, unit: '', variables: 'space' }),
    ],
    { error: 'must be a number, an expression, a diagonal or a matrix' },
  );
}

export const exterior = z.boolean().optional().meta({
  title: 'Unbounded exterior',
  description: 'Without it only the bodies are solved, with insulating walls.',
  default: true,
});

/** The outputs that read a field. `physicsOf` tells whose each field is. */
export function fieldOutputs(physicsOf: Record<string, string>) {
  const field = choice(Object.keys(physicsOf) as [string, ...string[]]).meta({ physicsOf });
  return [
    object({ type: z.literal('maximum'), ...outputKeys, field, on: selection.optional() }).describe(
      'Largest value of a field, or of its strength.',
    ),
    object({
      type: z.literal('probe'),
      ...outputKeys,
      field,
      points: z.array(vector('length', 'A point.')).min(1).max(LIMITS.probePoints),
      part: choice(['total', 'scattered']).optional().meta({
        description: '"scattered" subtracts the applied field.',
        placeholder: 'Total, by default',
        physics: 'electrostatics',
      }),
      side: name.optional().meta({ description: 'On an interface: a body, or "background".', names: 'side' }),
    }).describe('A field at points.'),
  ] as const;
}

export type TensorInput = z.infer<ReturnType<typeof coefficient>>;
export type FieldOutputInput = z.infer<ReturnType<typeof fieldOutputs>[number]>;
