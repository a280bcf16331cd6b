/** What a project file may say about elasticity. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import { QUANTITIES, type Quantity } from '../../project/expressions/units';
import type { Space } from '../../project/model';
import {
  choice,
  formula,
  object,
  outputKeys,
  scalar,
  selection,
  variants,
  varying,
  vector,
} from '../../project/schema/parts';
import type { FieldDeclaration, Readout, Roles } from '../scalar/declaration';
import { NORMAL_VARIABLES } from '../transport/declaration';
import { library } from './library';

const varyingVector = (quantity: Quantity, description: string) =>
  z
    .array(formula)
    .min(2)
    .max(3)
    .meta({ description, unit: QUANTITIES[quantity].unit, perAxis: true, variables: 'space' });

const POISSON = { title: "Poisson's ratio", text: 'Above −1 and below 0.5.' };

const material = {
  youngsModulus: varying('pressure', 'It may vary in space.').meta({ title: "Young's modulus" }).optional(),
  poissonRatio: varying('number', POISSON.text).meta({ title: POISSON.title }).optional(),
  forceDensity: varyingVector('forceDensity', 'A force on the volume, such as the weight ρg.').optional(),
};

const condition = variants([
  object({
    type: z.literal('fixed'),
    on: selection,
    displacement: varyingVector('displacement', 'In metres; zero if left out.').optional(),
    only: choice(['x', 'y', 'z']).optional().meta({
      title: 'Only along',
      description: 'Holds the surface along this axis alone, as a roller or a plane of symmetry does.',
      placeholder: 'Every axis',
    }),
  }).meta({ title: 'Fixed', description: 'A support that holds a surface.', action: 'Fix' }),
  object({
    type: z.literal('traction'),
    on: selection,
    value: varyingVector('pressure', 'Force per area, along the axes of the model.').meta({
      moreVariables: NORMAL_VARIABLES,
    }),
  }).meta({
    title: 'Traction',
    description: 'A force per area on a surface.',
    action: 'Add a traction',
    firstPull: '1 MPa',
    addsUp: true,
  }),
  object({
    type: z.literal('pressure'),
    on: selection,
    value: varying('pressure', 'It pushes on the solid; a negative one pulls.').meta({
      moreVariables: NORMAL_VARIABLES,
    }),
  }).meta({
    title: 'Pressure',
    description: 'A force per area at right angles to a surface.',
    action: 'Add a pressure',
    initial: { value: '1 MPa' },
    headline: 'value',
    addsUp: true,
  }),
  object({
    type: z.literal('force'),
    on: selection,
    value: vector('force', 'The total; in a planar model, per metre of depth.').meta({ planarUnit: 'N/m' }),
  }).meta({
    title: 'Force',
    description: 'A total force, spread evenly over a surface.',
    action: 'Add a force',
    firstPull: '1 kN',
    addsUp: true,
  }),
  object({ type: z.literal('free'), on: selection }).meta({
    title: 'Free',
    description: 'A surface with no load, as one with no condition is. It makes an obstacle a hole.',
    action: 'Leave free',
    obstacleAction: 'Make it a hole',
  }),
]);

const component = (name: string) =>
  scalar('pressure', 'Far away; a positive one pulls.')
    .meta({ title: `Stress ${name}`, placeholder: '0', ...(name.includes('z') && { only: '3d' }) })
    .optional();

const physics = object({
  type: z.literal('elasticity'),
  plane: choice(['stress', 'strain']).optional().meta({
    title: 'Plane',
    description: 'Of a planar model: "stress" for a thin plate, "strain" for a long prism.',
    placeholder: 'Stress, by default',
  }),
  background: object({
    youngsModulus: scalar('pressure', 'With it, the bodies lie in a solid without bound.')
      .meta({ title: "Young's modulus" })
      .optional(),
    poissonRatio: scalar('number', POISSON.text).meta({ title: POISSON.title }).optional(),
    stress: object({
      xx: component('xx'),
      yy: component('yy'),
      zz: component('zz'),
      xy: component('xy'),
      yz: component('yz'),
      xz: component('xz'),
    })
      .optional()
      .meta({ title: 'Remote stress' }),
  }).optional(),
  exterior: z.boolean().optional().meta({
    title: 'Unbounded exterior',
    description: "If left out, the model is unbounded where the background has a Young's modulus.",
  }),
  conditions: z.array(condition).optional(),
});

export const reaction = object({ type: z.literal('reaction'), ...outputKeys, on: selection }).describe(
  'The force with which supports hold the solid.',
);

const outputs = [reaction] as const;

const stress = (label: string, more: Partial<FieldDeclaration> = {}): FieldDeclaration => ({
  label,
  unit: 'Pa',
  inSpace: true,
  signed: true,
  singular: true,
  ...more,
});

const fields = {
  vonMises: stress('Von Mises stress', { signed: false }),
  principalStress: stress('Largest principal stress'),
  stressXX: stress('Stress xx'),
  stressYY: stress('Stress yy'),
  stressZZ: stress('Stress zz'),
  stressXY: stress('Stress xy'),
  stressYZ: stress('Stress yz', { only: '3d' }),
  stressXZ: stress('Stress xz', { only: '3d' }),
  displacement: { label: 'Displacement', unit: 'm', inSpace: true, signed: false, singular: false },
} satisfies Record<string, FieldDeclaration>;

export type SolidField = keyof typeof fields;

export const elasticity = {
  material,
  physics,
  outputs,
  fields,
  /** As in the scalar physics, "gradient" marks a vector. */
  readouts: (space: Space): Record<string, Pick<Readout, 'of'>> =>
    Object.fromEntries(
      Object.entries<FieldDeclaration>(fields)
        .filter(([, { only = space }]) => only === space)
        .map(([name]) => [name, { of: name === 'displacement' ? 'gradient' : 'value' }]),
    ),
  roles: { value: 'vonMises', vector: 'displacement' } satisfies Roles<SolidField>,
  library,
  isIsotropic: true,
  firstFields: { surface: 'vonMises', space: 'vonMises' },
  // Contours crowd at a concentration, and would hide it.
  firstLines: () => ({ contours: 0 }),
  // Much of a part has little stress, and its shape would be lost in black.
  colours: { vonMises: 'viridis' },
  firstOutput: { name: 'peak', type: 'maximum', field: 'vonMises' },
} as const;

export type MaterialInput = z.infer<z.ZodObject<typeof material>>;
export type PhysicsInput = z.infer<typeof physics>;
export type ConditionInput = z.infer<typeof condition>;
export type OutputInput = z.infer<(typeof outputs)[number]>;
