/** The choices that reach each method, in the order in which a user makes them. */
import { expect } from 'vitest';
import { groupBy } from '../../src-core/algebra/collections';
import { MODELS } from './method-models';

const MACRO_CHOICES = [
  { macroForm: 'neumann-symmetric', macroFineness: 2 },
  { macroForm: 'neumann-second-kind' },
  { macroForm: 'neumann-series', seriesTerms: 40 },
  { macroForm: 'neumann-hypersingular' },
  { macroForm: 'dirichlet-symmetric' },
  { macroForm: 'dirichlet-second-kind' },
  { macroForm: 'dirichlet-series' },
  { macroForm: 'dirichlet-first-kind' },
  { macroForm: 'simplified' },
].map((settings) => ({ interior: 'macro-element', ...settings }));

/** Those under Study, by model. */
const CHOICES: Record<keyof typeof MODELS, object[]> = {
  disc: [
    { interior: 'fem', exterior: 'johnson-nedelec', solver: 'direct', order: 3, boundaryOrder: 1 },
    { exterior: 'three-field', tolerance: 1e-4 },
    { interior: 'bem', exterior: 'symmetric', solver: 'bramble-pasciak', steklov: 'symmetric' },
    { solver: 'krylov', preconditioner: 'lumped' },
    { preconditioner: 'rank-one', sweeps: 3 },
    { preconditioner: 'shift' },
    { preconditioner: 'splitting' },
    { preconditioner: 'jacobi' },
    { solver: 'schur', preconditioner: 'hypersingular', steklov: 'non-symmetric', fluxSpace: 'dual' },
    { preconditioner: 'none', steklov: 'hybrid', fluxSpace: 'halved' },
    { steklov: 'indirect', preconditioner: 'single-layer' },
    { steklov: 'indirect-corrected' },
    { fluxSpace: 'discontinuous' },
    { interior: 'ldg', dgForm: 'local', beta: [0.5, 0], continuity: 'multipliers' },
    { interior: 'ldg', dgForm: 'interior-penalty', penalty: 20, continuity: 'merged' },
    { interior: 'ldg', dgForm: 'nipg' },
    { interior: 'ldg', dgForm: 'penalty-only' },
    { interior: 'cvem', order: 5 },
  ],
  'refined disc': [
    { solver: 'uzawa', innerProduct: 'scaled', preconditioner: 'multilevel', refinement: 'residual' },
    { innerProduct: 'h1', tightening: 0.9, refinement: 'two-level' },
    { refinement: 'uniform' },
  ],
  'enclosed disc': [
    { exterior: 'mortar', boundaryElements: 12 },
    { exterior: 'dtn', gluing: 'dual-mortar', solver: 'dirichlet-neumann', relaxation: 0.2 },
    { gluing: 'three-field', bubble: 'harmonic', solver: 'schur', preconditioner: 'sine' },
    { gluing: 'three-field', bubble: 'zero-mean', preconditioner: 'local-neumann', interfaceElements: 8 },
  ],
  'patched disc': [{ exterior: 'dtn', preconditioner: 'additive' }],
  block: MACRO_CHOICES,
  cube: [{ interior: 'polyhedral', cellsPerPolyhedron: 3 }],
  'radiating disc': [{ steklov: 'indirect', preconditioner: 'single-layer' }],

  square: [
    { interior: 'chebyshev', solver: 'cg', order: 12 },
    { interior: 'chebyshev', solver: 'minres' },
    { interior: 'chebyshev', solver: 'gmres', restart: 5 },
  ],
  stream: [
    { interior: 'fvm', convection: 'full-upwind', solver: 'gcg-ls', preconditioner: 'symmetric-part' },
    { interior: 'finite-difference', convection: 'centred', solver: 'cgn', preconditioner: 'mean-flow' },
    { interior: 'fem', preconditioner: 'diffusion', shift: 2, directions: 3 },
  ],
  'open stream': [{ convection: 'steerable-upwind', exterior: 'three-field', refinement: 'residual' }],
  'open stream in time': [
    { interior: 'fvm', exterior: 'johnson-nedelec', timeScheme: 'weighted-euler' },
    { timeScheme: 'backward-euler' },
    { timeScheme: 'tr-bdf2' },
  ],
  heater: [{ skin: 'mesh' }, { skin: 'impedance' }],

  wall: [
    { interior: 'ultraspherical', solver: 'direct', order: 12 },
    { interior: 'tau' },
    { interior: 'chebyshev', solver: 'cg', preconditioner: 'leading', tolerance: 1e-10 },
    { solver: 'minres', preconditioner: 'integration' },
    { solver: 'gmres', restart: 20 },
    { interior: 'chebyshev', order: 12, preconditioner: 'none' },
    { solver: 'krylov' },
  ],
  beam: [
    { interior: 'integrated-hermite', hermiteEnds: 'free' },
    { interior: 'integrated-hermite', hermiteEnds: 'clamped' },
    { interior: 'hermite' },
  ],

  plate: [{ interior: 'fem', solver: 'krylov', order: 3, tolerance: 1e-4 }, ...MACRO_CHOICES],
  'refined plate': [{ refinement: 'two-level' }, { refinement: 'uniform' }],
  inclusion: [{ interior: 'bem', exterior: 'symmetric', solver: 'direct', boundaryOrder: 0 }],

  wire: [
    { interior: 'fem', exterior: 'symmetric', solver: 'direct', skin: 'mesh', refinement: 'two-level' },
    { skin: 'impedance', refinement: 'uniform' },
  ],
  'wire in time': [{ timeScheme: 'tr-bdf2', tolerance: 1e-4 }],
  'ball in time': [
    { exterior: 'dtn', solver: 'dirichlet-neumann', relaxation: 0.4, order: 1, timeScheme: 'backward-euler' },
  ],

  scatterer: [{ interior: 'fem', exterior: 'symmetric', solver: 'krylov', order: 1, tolerance: 1e-4 }],
  'refined scatterer': [{ interior: 'bem', refinement: 'two-level' }, { refinement: 'uniform' }],
  'scattering cube': [{ interior: 'polyhedral', cellsPerPolyhedron: 3 }],
  'pulsed scatterer': ['bdf2', 'trapezoidal', 'radau-2', 'radau-3'].map((timeScheme) => ({ timeScheme })),
  'pulsed cube': [
    { interior: 'dg', solver: 'direct', order: 1, boundaryOrder: 0, upwinding: 0.5, penalty: 2 },
  ],
  'coated target': [
    { timeScheme: 'radau-2', trace: 'solved', shift: 1e7 },
    { timeScheme: 'bdf2', trace: 'law' },
  ],
  box: [{ interior: 'finite-difference' }],
  duct: [{ order: 4, kernelTerms: 2 }],
};

const IN_STUDY = Object.entries(CHOICES).flatMap(([model, all]) =>
  Object.entries(MODELS[model]).flatMap(([physics, project]) =>
    all.map((method) => ({ model, physics, project, method, isOnBody: false })),
  ),
);

/** Each interior of each physics is chosen for one body too, where bodies have their own. */
const ON_BODIES = [
  ...groupBy(
    IN_STUDY.filter(({ project, method }) => method.interior && project.space !== 'line'),
    ({ physics, method }) => `${physics} ${method.interior}`,
  ).values(),
].map(([first]) => ({ ...first, method: { interior: first.method.interior }, isOnBody: true }));

export const CASES = [...IN_STUDY, ...ON_BODIES];

/** What the results then say of the method. On a line, "krylov" stands for the iteration that suits the equation. */
export function asItRuns({ physics, project, method, isOnBody }) {
  // Eddy currents, a rectangle and a duct have one interior throughout, and so name no bodies.
  const isUniform =
    physics === 'eddyCurrents' ||
    method.interior === 'chebyshev' ||
    (physics === 'acoustics' && method.interior === 'finite-difference');
  if (isOnBody && !isUniform) return { bodies: { part: method.interior } };
  return project.space === 'line' && method.solver === 'krylov' ? { ...method, solver: 'cg' } : method;
}

/** The methods that the model itself calls for. `holds` is then part of the project, and `ran` of the results' `solver`. */
export const BY_MODELLING = {
  'a marked macro-element': {
    project: MODELS.plate.elasticity,
    async choose(user) {
      await user.drawRectangle('region', '0.4, 0.2', '0.7, 0.5');
      await user.click('Mark as a macro-element');
      await user.sees('It is solved on a fine mesh of its own surface');
    },
    holds: { bodies: [{ name: 'part' }, { method: { interior: 'macro-element' } }] },
    ran: { macroElements: { built: 1 } },
  },
  'a power law': {
    project: MODELS.target.electromagnetics,
    async choose(user) {
      await user.pick('part');
      await user.click('Give a nonlinear coating');
    },
    holds: { physics: { conditions: [{ type: 'powerLaw', on: 'part' }] } },
    ran: { newtonSteps: expect.any(Number) },
  },
  'an open end': {
    project: MODELS.box.acoustics,
    async choose(user) {
      await user.click('Parts of part');
      await user.pick('xmax');
      await user.click('Make it open');
    },
    holds: { physics: { conditions: [{ type: 'pressure' }, { type: 'open', on: 'part.xmax' }] } },
    ran: { method: { interior: 'finite-difference', kernelTerms: expect.any(Number) } },
  },
  'a tree': {
    async choose(user) {
      await user.menu('File', 'New tree of tubes');
      await user.field('Root length').waitFor();
    },
    holds: { space: 'tree' },
    ran: { method: { timeScheme: 'trapezoidal' }, boundaryElements: 0 },
  },
};

/** The published methods: each with a model and the settings that reach it there, or with its key in `BY_MODELLING`. */
export const PAPERS = {
  'Krylov methods on functions': ['wall', { interior: 'chebyshev', solver: 'cg' }],
  'full operator preconditioning': ['beam', { interior: 'integrated-hermite', hermiteEnds: 'clamped' }],
  'equivalent-operator preconditioning': ['stream', { solver: 'gcg-ls', preconditioner: 'symmetric-part' }],
  'preconditioners of opposite order': ['disc', { preconditioner: 'rank-one' }],
  'domain decomposition by boundary elements': ['disc', { interior: 'bem', solver: 'bramble-pasciak' }],
  'hybrid macro-elements': ['plate', { interior: 'macro-element', macroForm: 'neumann-series' }],
  'nonlinear boundary conditions': ['radiating disc', { steklov: 'indirect' }],
  'natural boundary elements on a composite grid': [
    'patched disc',
    { exterior: 'dtn', preconditioner: 'additive' },
  ],
  'dual mortar with the Dirichlet-Neumann iteration': [
    'enclosed disc',
    { gluing: 'dual-mortar', solver: 'dirichlet-neumann' },
  ],
  'local discontinuous Galerkin': ['disc', { interior: 'ldg', dgForm: 'local' }],
  'curved virtual elements': ['disc', { interior: 'cvem' }],
  'a mortar boundary': ['enclosed disc', { exterior: 'mortar' }],
  'the adaptive Uzawa iteration': ['refined disc', { solver: 'uzawa' }],
  'finite volumes in time': ['open stream in time', { interior: 'fvm', timeScheme: 'weighted-euler' }],
  'adaptive finite volumes': ['open stream', { exterior: 'three-field', refinement: 'residual' }],
  'the stabilised three-field gluing': ['enclosed disc', { gluing: 'three-field', bubble: 'harmonic' }],
  'polyhedral cells for waves': ['scattering cube', { interior: 'polyhedral' }],
  'eddy currents within a sphere': [
    'ball in time',
    { exterior: 'dtn', solver: 'dirichlet-neumann', timeScheme: 'backward-euler' },
  ],
  'leapfrog with convolution quadrature': ['pulsed cube', { interior: 'dg' }],
  'nonlinear scattering': 'a power law',
  'transparent ends of fractal trees': 'a tree',
  'transparent ends of waveguides': 'an open end',
};
