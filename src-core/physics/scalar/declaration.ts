/** What the scalar physics declare alike. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import type { Quantity } from '../../project/expressions/units';
import { LIMITS } from '../../project/limits';
import type { Space } from '../../project/model';
import {
  choice,
  formula,
  name,
  object,
  outputKeys,
  scalar,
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
  /** Set if it exists in no other space. */
  only?: Space;
}

/** How a field follows from the solver's u: `factor` times metres to a power, times u, ∇u or the flux. */
export interface Readout {
  of: 'value' | 'gradient' | 'flux';
  factor: number;
  power: number;
  /** Whether it is turned a quarter clockwise, as the curl of a planar potential is. */
  isTurned?: boolean;
}

/** The field that is first offered for a probe, the one that arrows and lines follow, and the flux from the surfaces. */
export interface Roles<Name extends string = string> {
  value: Name;
  vector: Name;
  surface?: Name;
  /** Whether a surface shows the field in its body, and not that around it. */
  showsInside?: boolean;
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

export const firstGuess = (quantity: Quantity) =>
  scalar(quantity, "Where Newton's method starts; from a rough balance if left out.").optional();

export const force = object({ type: z.literal('force'), ...outputKeys, on: selection }).describe(
  'Total force on whole bodies.',
);
export const energy = object({ type: z.literal('energy'), ...outputKeys }).describe(
  'Energy stored in the field.',
);

export const species = name.optional().meta({
  description: 'The one that it is for.',
  placeholder: 'Every species',
  names: 'species',
  physics: ['transport'],
});

/** The outputs that read a field. `physicsOf` tells whose each field is. */
export function fieldOutputs(physicsOf: Record<string, string[]>) {
  const field = choice(Object.keys(physicsOf) as [string, ...string[]]).meta({ physicsOf });
  return [
    object({ type: z.literal('maximum'), ...outputKeys, field, on: selection.optional(), species }).describe(
      'Largest value of a field, or of its strength.',
    ),
    object({
      type: z.literal('probe'),
      ...outputKeys,
      field,
      points: z.array(vector('length', 'A point.')).min(1).max(LIMITS.probePoints),
      part: choice(['total', 'scattered'])
        .optional()
        .meta({
          description: '"scattered" subtracts the applied field.',
          placeholder: 'Total, by default',
          physics: [
            'electrostatics',
            'magnetostatics',
            'acoustics',
            'electromagnetics',
            'eddyCurrents',
            'elasticity',
          ],
        }),
      side: name.optional().meta({ description: 'On an interface: a body, or "background".', names: 'side' }),
      species,
    }).describe('A field at points.'),
  ] as const;
}

export type TensorInput = z.infer<ReturnType<typeof coefficient>>;
export type FieldOutputInput = z.infer<ReturnType<typeof fieldOutputs>[number]>;
