/** The smallest models on which methods can be chosen, for each physics that has them. None has a `method`. */
import { during, eddies, metal as conducting, output, probeOf } from './eddies';
import { heater, STEEL as HOT_STEEL } from './heaters';
import { fieldsAt, light, LIGHT_SPEED } from './light';
import { layer, line, probe as probeAlong } from './line-models';
import { body, box, circle, held, rectangle, spatial, sphere, substance, within } from './projects';
import { fixed, probe, solid, STEEL, traction } from './solids';
import { on, pressureAt, sound, SPEED, waveAlong } from './sound';

const ONCE = { mesh: {} };
const LOOSELY = { accuracy: 0.1 };
const [SQUARE, CUBE] = [rectangle([0, 0], [1, 1]), box([0, 0, 0], [1, 1, 1])];

const inEach = (models, change) =>
  Object.fromEntries(Object.entries(models).map(([physics, own]) => [physics, change(own, physics)]));

/** `driven` is the condition of an obstacle, where the physics has no applied field. */
const SCALARS = {
  electrostatics: { material: { permittivity: 3 }, field: 'potential', applied: 'field' },
  magnetostatics: { material: { permeability: 3 }, field: 'fluxDensity', applied: 'fluxDensity' },
  heat: {
    material: { thermalConductivity: 3 },
    field: 'temperature',
    driven: on('temperature', 'source', '300 + 50 * y'),
    background: { thermalConductivity: 1, temperature: 300 },
  },
  transport: { material: { diffusion: 3 }, field: 'u', driven: on('value', 'source', 'y') },
};

function scalars(shape, more = {}) {
  const [space, point] = shape.type === 'box' ? ['3d', [0.3, 0.6, 0.4]] : ['planar', [0.3, 0.6]];
  const source = space === '3d' ? sphere(0.5, [-1.5, 0.5, 0.5]) : circle(0.5, [-2, 0]);
  return inEach(SCALARS, ({ material, field, applied, driven, background }, type) =>
    spatial(
      [substance('part', shape, material), ...(driven ? [body('source', source)] : [])],
      driven && [driven],
      [probe(field, [point])],
      { space, physics: { type, background: applied ? { [applied]: point } : background }, ...more },
    ),
  );
}

const CAPACITY = { density: 1, specificHeat: 1 };

/** A square that is held along its left side, and makes its own heat or substance. */
function squares({ velocity = undefined, isOpen = false, ...more }) {
  const start = (value) => more.study && { initial: value };
  const square = (material, condition, field, physics) =>
    spatial(
      [substance('part', SQUARE, { ...material, velocity })],
      [condition],
      [probe(field, [[0.3, 0.6]])],
      {
        space: 'planar',
        physics,
        ...more,
      },
    );
  return {
    heat: square(
      { thermalConductivity: 1, heatSource: '10 * y', ...CAPACITY },
      on('temperature', 'part.xmin', 300),
      'temperature',
      { type: 'heat', background: isOpen ? SCALARS.heat.background : undefined, ...start(300) },
    ),
    transport: square({ source: 'y', reaction: 1 }, on('value', 'part.xmin', 0), 'u', {
      type: 'transport',
      exterior: isOpen,
      ...start(0),
    }),
  };
}

const FLOWING = { velocity: [3, 0] };

const wall = (type, material, condition, field) =>
  line(
    type,
    [layer('part', 0, 1, material)],
    [condition('part.left', 1), condition('part.right', 2)],
    [probeAlong(field, field, [0.3])],
  );

/** Hermite elements are for equations of the fourth order. */
const OF_FOURTH_ORDER = {
  beam: line(
    'beam',
    [layer('part', 0, 1, { bendingStiffness: '1 + x' })],
    [on('clamped', 'part.left'), on('clamped', 'part.right'), on('load', 'part', -1)],
    [probeAlong('w', 'deflection', [0.3])],
    { accuracy: 1e-4 },
  ),
  transport: line(
    'transport',
    [layer('part', 0, 1, { source: 1, terms: [{ coefficient: '1 + x', derivative: 2, outer: 2 }] })],
    ['part.left', 'part.right'].flatMap((end) =>
      [0, 1].map((derivative) => ({ ...on('value', end, 0), derivative })),
    ),
    [probeAlong('u', 'u', [0.3])],
    { accuracy: 1e-4 },
  ),
};

const plate = (more) => ({
  elasticity: solid(
    [substance('part', SQUARE, STEEL)],
    [fixed('part.xmin'), traction('part.xmax', [1e6, 1e5])],
    [probe('displacement', [[0.8, 0.6]])],
    { space: 'planar', ...more },
  ),
});

const induced = (space, shape, study, applied, more) => ({
  eddyCurrents: eddies(
    space,
    [conducting('part', shape)],
    study,
    [study.type ? probeOf('fluxDensity', [applied.map(() => 0.2)]) : output('loss')],
    { applied, ...more },
  ),
});

const FLUID = { density: 2, soundSpeed: 250 };
const GLASS = { permittivity: 2 };

/** A pulse of about a metre, which has passed after seven. */
const pulseAt = (speed) => ({
  amplitude: `exp(-(${speed} * t - 4)^2)`,
  study: { type: 'transient', end: 7 / speed, count: 12 },
});

function waves(shape, isPulse, more) {
  const [space, along] = shape.type === 'box' ? ['3d', [1, 0, 0]] : ['planar', [1, 0]];
  const points = [along.map((own) => 2 * own - 0.3)];
  const driving = (speed) => (isPulse ? pulseAt(speed) : {});
  const [heard, seen] = [driving(SPEED), driving(LIGHT_SPEED)];
  const timed = ({ study }) => ({ ...(study && { study }), ...more });
  return {
    acoustics: sound(
      space,
      1,
      [substance('part', shape, FLUID)],
      [],
      { planeWave: { ...waveAlong(along).planeWave, amplitude: heard.amplitude } },
      [pressureAt(points)],
      timed(heard),
    ),
    electromagnetics: light(1, [substance('part', shape, GLASS)], [], [fieldsAt(points)[0]], {
      space,
      background: { planeWave: { direction: along, polarization: [0, 0, 1], amplitude: seen.amplitude } },
      ...timed(seen),
    }),
  };
}

const { electromagnetics: pulsedCube } = waves(CUBE, true, { mesh: { size: 1.5 } });
const target = (conditions) => ({
  electromagnetics: {
    ...pulsedCube,
    bodies: [body('part', CUBE)],
    physics: { ...pulsedCube.physics, conditions },
  },
});

const duct = (conditions) => ({
  acoustics: sound(
    'planar',
    1,
    [substance('part', rectangle([0, 0], [2, 1]), FLUID)],
    [on('pressure', 'part.xmin', `(1 + cos(pi * y)) * ${pulseAt(SPEED).amplitude}`), ...conditions],
    {},
    [pressureAt([[1.5, 0.3]])],
    { study: pulseAt(SPEED).study, ...ONCE },
  ),
});

const DISC = circle(1);
const RAMP = '100 * t';

/** By name, then by physics. Each has a body named "part". */
export const MODELS = {
  disc: scalars(DISC, ONCE),
  'refined disc': scalars(DISC, LOOSELY),
  'enclosed disc': scalars(DISC, { ...ONCE, ...within(circle(4)) }),
  'patched disc': scalars(DISC, {
    ...ONCE,
    ...within(circle(4)),
    meshPatches: [{ shape: circle(1, [2, 0]) }],
  }),
  block: scalars(SQUARE, ONCE),
  cube: scalars(CUBE, ONCE),
  'radiating disc': {
    heat: spatial(
      [substance('part', DISC, { thermalConductivity: 1 })],
      [on('flux', 'part', '1000 * (1 + x)'), { ...on('radiation', 'part'), emissivity: 0.9, ambient: 300 }],
      [probe('temperature', [[0.3, 0.6]])],
      { space: 'planar', physics: { type: 'heat' }, ...ONCE },
    ),
  },

  square: squares(ONCE),
  stream: squares({ ...FLOWING, ...ONCE }),
  'open stream': squares({ ...FLOWING, isOpen: true, ...LOOSELY }),
  'open stream in time': squares({ ...FLOWING, isOpen: true, study: during(0.1, [0.05, 0.1]), ...ONCE }),
  heater: {
    heat: heater(
      'planar',
      [substance('part', circle(10), HOT_STEEL)],
      { frequency: 1e5, fluxDensity: [0.001, 0] },
      [probe('temperature', [[3, 6]])],
      { conditions: [on('temperature', 'part', 300)], ...ONCE },
    ),
  },

  wall: {
    electrostatics: wall('electrostatics', { permittivity: '1 + x' }, held, 'potential'),
    heat: wall(
      'heat',
      { thermalConductivity: '1 + x' },
      (...own) => on('temperature', ...own),
      'temperature',
    ),
    transport: wall('transport', { diffusion: '1 + x' }, (...own) => on('value', ...own), 'u'),
    beam: OF_FOURTH_ORDER.beam,
  },
  beam: OF_FOURTH_ORDER,

  plate: plate(ONCE),
  'refined plate': plate(LOOSELY),
  inclusion: {
    elasticity: solid([substance('part', DISC, STEEL)], [], [probe('displacement', [[0.3, 0.6]])], {
      space: 'planar',
      physics: { background: { ...STEEL, youngsModulus: 7e10, stress: { xx: 1e6 } } },
      ...ONCE,
    }),
  },

  wire: induced('planar', circle(10), 5000, [0.01, 0], LOOSELY),
  'wire in time': induced('planar', circle(1), during(1e-4, [1e-4]), [RAMP, 0], ONCE),
  'ball in time': induced('3d', sphere(1), during(1e-4, [1e-4], { step: 5e-5 }), [0, 0, RAMP], {
    ...ONCE,
    ...within(sphere(2)),
  }),

  scatterer: waves(DISC, false, ONCE),
  'refined scatterer': waves(DISC, false, LOOSELY),
  'scattering cube': waves(CUBE, false, ONCE),
  'pulsed scatterer': waves(DISC, true, ONCE),
  'pulsed cube': { electromagnetics: pulsedCube },
  target: target([]),
  'coated target': target([{ ...on('powerLaw', 'part'), exponent: 0.5, referenceField: 1 }]),
  box: duct([]),
  duct: duct([on('open', 'part.xmax')]),
};
