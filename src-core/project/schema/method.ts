import { z } from 'zod';
import {
  BUBBLES,
  CONTINUITIES,
  CONVECTIONS,
  DG_FORMS,
  EXTERIORS,
  FLUX_SPACES,
  GLUINGS,
  HERMITE_ENDS,
  INNER_PRODUCTS,
  INTERIORS,
  MACRO_FORMS,
  PRECONDITIONERS,
  QUADRATURES,
  REFINEMENTS,
  SCHEMES,
  SKINS,
  SOLVERS,
  STEKLOV_FORMS,
  TRACES,
  WEIGHTED_EULER,
} from '../method';
import { LIMITS } from '../limits';
import { choice, formula, name, object, scalar, vector } from './parts';

const number = (description: string) => scalar('number', description).optional();

export const method = object({
  interior: choice(INTERIORS)
    .optional()
    .describe('The elements in the bodies, and within the artificial boundary.'),
  exterior: choice(EXTERIORS).optional().describe('How the unbounded exterior is coupled to them.'),
  gluing: choice(GLUINGS).optional().meta({
    description: 'Meshes each part alone, and joins them although their nodes differ.',
    placeholder: 'None: one mesh',
  }),
  solver: choice(SOLVERS).optional().describe('Factorisations, or one of the iterations.'),
  preconditioner: choice(PRECONDITIONERS).optional().describe('Of the iteration.'),
  sweeps: number('Jacobi steps in place of an inverse mass matrix, in a paired preconditioner.'),
  order: number(
    'Degree of the potential: 1 to 4, or 5 with virtual elements. Finite differences have 2, 4 or 6, and Chebyshev functions on a rectangle 2 to 1024. On a line it is that of each layer, in place of an adaptive one.',
  ),
  boundaryOrder: number('Degree of the flux on boundary elements: 0 to 4.'),
  tolerance: number('Of integrals, compression and iteration, on a fixed mesh; 1e-6 if left out.'),
  boundaryElements: number(
    "Arcs of the artificial boundary's own mesh. They grow in number as the mesh is refined.",
  ),
  interfaceElements: number(
    'Intervals of the grid between two parts. They grow in number as the mesh is refined.',
  ),
  cellsPerPolyhedron: number(
    'How many cells are joined into each polyhedron; if left out, 6, or 1 where the mesh has polyhedra of its own.',
  ),
  bubble: choice(BUBBLES).optional().describe('The virtual bubbles that stabilise the three-field gluing.'),
  dgForm: choice(DG_FORMS)
    .optional()
    .meta({ title: 'DG form', description: 'Of the discontinuous elements.' }),
  beta: vector('number', 'Tilts the fluxes of the local form; zero if left out.').optional(),
  continuity: choice(CONTINUITIES)
    .optional()
    .describe('How discontinuous elements are made continuous along boundary elements.'),
  penalty: number(
    'Of the jumps of discontinuous elements, γ of the three-field gluing, or α of the "dg" coupling.',
  ),
  relaxation: number(
    'θ of the Dirichlet-Neumann iteration, or the step size α of the Uzawa iteration; estimated if left out.',
  ),
  innerProduct: choice(INNER_PRODUCTS)
    .optional()
    .describe('In which the Uzawa iteration takes its steps: scaled to the materials, or plain H¹.'),
  tightening: number(
    'γ, by which each adaptive Uzawa step multiplies its tolerance; it tunes itself if left out.',
  ),
  steklov: choice(STEKLOV_FORMS)
    .optional()
    .meta({ title: 'Steklov form', description: 'Of the boundary elements inside bodies.' }),
  fluxSpace: choice(FLUX_SPACES).optional().describe('A richer space for the flux inside bodies.'),
  macroForm: choice(MACRO_FORMS)
    .optional()
    .meta({ title: 'Macro-element form', description: 'How the stiffness of a macro-element is built.' }),
  macroFineness: number(
    "Panels of a macro-element's own mesh along each edge of the mesh around it; 1, 2, 4 or 8 in 3D.",
  ).meta({ title: 'Macro-element fineness' }),
  seriesTerms: number("Of a macro-element's series; if left out, as many as the tolerance needs."),
  refinement: choice(REFINEMENTS)
    .optional()
    .describe('What tells where to refine for an accuracy: the change under halving, residuals, or nothing.'),
  convection: choice(CONVECTIONS)
    .optional()
    .describe('Which value finite volumes and finite differences carry across a face.'),
  directions: number('How many earlier search directions "gcg-ls" keeps beside the last; all if left out.'),
  restart: number('After how many steps "gmres" starts afresh.'),
  hermiteEnds: choice(HERMITE_ENDS).optional().meta({
    title: 'Hermite ends',
    description:
      'Whether the cubics of "integrated-hermite" are free at the ends of layers, or clamped as in the paper, which converges more slowly.',
    placeholder: 'Free',
  }),
  timeScheme: choice([...SCHEMES, WEIGHTED_EULER, ...QUADRATURES])
    .optional()
    .describe('The steps of a transient study. Those of waves are by convolution quadrature.'),
  shift: scalar(
    'frequency',
    'σ: the decay in the preconditioner "diffusion", or that for which a power law is stepped as exp(−σt) times the fields; 0 if left out.',
  ).optional(),
  trace: choice(TRACES)
    .optional()
    .describe('The tangential E on a power law: as it was solved, or from H by the law.'),
  upwinding: number('Of the "dg" interior, from 0 for central fluxes to 1 for upwind ones; 0.3 if left out.'),
  kernelTerms: number(
    "Of the series for the kernel at a duct's open end; half the order, plus one, if left out.",
  ),
  skin: choice(SKINS)
    .optional()
    .describe('Eddy currents in layers of cells under the surface, or as a surface impedance.'),
}).meta({ id: 'method', description: 'What is left out is chosen automatically.' });

export const bodyMethod = object({
  interior: choice(INTERIORS)
    .optional()
    .meta({ description: 'The elements in this body.', placeholder: "The study's" }),
});

export const comparison = object({
  methods: z.array(method).max(LIMITS.comparedMethods).optional(),
  levels: number(
    'Meshes for each method, each with half the size of the one before; 4 if left out, 2 in 3D, and 8 on a line, where a spectral method doubles its degree.',
  ),
  species: name.optional().meta({
    description: 'The one that is compared. An exact solution is of one.',
    placeholder: 'All together',
    names: 'species',
  }),
  exact: formula
    .meta({
      title: 'Exact solution',
      description: 'Without it, errors are against the finest run, or on a line against an adaptive solve.',
      unit: '',
      variables: 'space',
    })
    .optional(),
}).describe('What the Compare view and `outfield compare` run. It has no effect on a solve.');

export type MethodInput = z.infer<typeof method>;
