import { describe, expect, it } from 'vitest';
import { largest, range } from '../../src-core/algebra/collections';
import { resolveProject, validateProject } from '../../src-core/physics/declarations';
import { previewProject } from '../../src-core/study/preview';
import { checkProject } from '../../src-core/study/run-study';
import { findings } from '../../src-renderer/document/checklist';
import { applied } from '../../src-renderer/document/editing';
import { libraryOf } from '../../src-renderer/document/library';
import { objectionToValue } from '../../src-renderer/document/methods';
import { addCondition, conditionNode, outputNode } from '../../src-renderer/document/operations/setup';
import { accountOf, switchStudy } from '../../src-renderer/document/operations/switching';
import { signalsOf, traceOf, waveformOf } from '../../src-renderer/document/signals';
import { timingOf } from '../../src-renderer/document/time';
import { valuesOf } from '../../src-renderer/document/validity';
import {
  fittedPulse,
  formulaOfPulse,
  measuresOf,
  PULSE_KINDS,
  pulseIn,
  withUnits,
} from '../../src-renderer/document/wave-pulses';
import { drivenAxisOf } from '../../src-renderer/document/waves';
import { typesFor } from '../../src-renderer/forms/schema';
import { LIGHT_SPEED } from '../support/light';
import { body, circle, example, rectangle } from '../support/projects';
import { on, pressureAt, sound, SPEED, waveAlong } from '../support/sound';

const IN_TIME = { type: 'transient', end: '40 ms', count: 100 };
const UNIT_SQUARE = { min: [-1, -1, 0], max: [1, 1, 0] };

const disc = (conditions, background, more = {}, outputs = [pressureAt([[2, 0]])]) =>
  validateProject(sound('planar', 2, [body('a', circle(1))], conditions, background, outputs, more));
const coated = (physics, more = {}) =>
  validateProject({
    format: 'outfield',
    version: 1,
    space: '3d',
    bodies: [body('ball', { type: 'sphere', center: [0, 0, 0], radius: 1 })],
    physics: {
      type: 'electromagnetics',
      conditions: [{ type: 'powerLaw', on: 'ball', exponent: 0.5, referenceField: 1, impedance: 200 }],
      ...physics,
    },
    study: { type: 'transient', end: '40 ns' },
    outputs: [{ name: 'sent', type: 'radiatedEnergy' }],
    ...more,
  });

function switched(before, last?, bounds = UNIT_SQUARE) {
  let record;
  const { project } = applied(before, (draft) => void (record = switchStudy(draft, before, last, bounds)));
  return [validateProject(project), record];
}

describe('ready pulses', () => {
  const values = valuesOf(disc([on('hard', 'a')], {}));
  const [end, lead] = [0.04, 0.003];

  it.for(PULSE_KINDS)('a %s one is at rest where it first arrives, and over before the end', (kind) => {
    const pulse = fittedPulse(kind, -3, { values, end, lead });
    const { at } = waveformOf(formulaOfPulse(pulse), values, 'pressure');
    const sizes = range(2001).map((k) => Math.abs(at((k * end) / 2000 + lead)));
    expect(Math.max(sizes[0], sizes.at(-1))).toBeLessThan(3e-4);
    expect(largest(sizes) / 3).toBeCloseTo(kind === 'Modulated Gaussian' ? 0.94 : 1, 1);
    expect(pulseIn(formulaOfPulse(pulse))).toEqual(pulse);
  });

  it('reads back settings that are expressions, and no formula that was edited', () => {
    const pulse = {
      kind: 'Modulated Gaussian',
      amplitude: '(1 + x) * (2 - y)',
      centre: '2 ms + 1 ms',
      width: '1 / (2 kHz)',
      frequency: '2 kHz',
    };
    expect(pulseIn(formulaOfPulse(pulse))).toEqual(pulse);
    expect(measuresOf(pulse, values)).toMatchObject({ centre: 0.003, frequency: 2000 });
    expect(pulseIn(`${formulaOfPulse(pulse)} + 1`)).toBeUndefined();
  });

  it.for([400, '2 * 200', '0.4 kHz'])('takes the frequency %s beside a time with a unit', (frequency) => {
    const pulse = withUnits({ kind: 'Ricker', amplitude: 2, centre: '3 ms', frequency }, values);
    const { at } = waveformOf(formulaOfPulse(pulse), values, 'pressure');
    expect(at(0.003 + 1 / (400 * Math.PI))).toBeCloseTo(-2 / Math.E, 12);
    expect(pulseIn(formulaOfPulse(pulse))).toEqual(pulse);
  });

  it('plots a plane wave where it first meets the bodies', () => {
    const amplitude = 'exp(-((t - 10 ms) / (1 ms))^2)';
    const project = disc(
      [on('hard', 'a')],
      { planeWave: { direction: [1, 0], amplitude } },
      { study: IN_TIME },
    );
    const { samples } = traceOf(project, signalsOf(project)[0], UNIT_SQUARE);
    const peak = largest(samples.map(([, value]) => value));
    expect(samples.find(([, value]) => value === peak)[0]).toBeCloseTo(0.01 - 1 / SPEED, 3.9);
  });

  it('gives a new condition the pulse that the model has', () => {
    const [inTime] = switched(disc([on('hard', 'a')], waveAlong([1, 0])));
    const { project } = applied(
      inTime,
      (draft) => void addCondition(draft, 'velocity', [{ kind: 'body', body: 'a' }]),
    );
    const { kind, frequency } = pulseIn(inTime.physics.background.planeWave.amplitude);
    expect(pulseIn(project.physics.conditions[0].value)).toMatchObject({ kind, frequency, amplitude: 0.01 });
  });
});

describe('changing the study of waves', () => {
  it.for(['loudspeaker', 'noise-barrier', 'luneburg-lens', 'radar-target', 'dipole-antenna'])(
    'leaves %s ready to solve in time, and restores it',
    async (name) => {
      const before = example(name);
      const { bounds } = await previewProject(before);
      const [inTime, record] = switched(before, undefined, bounds);
      const { warnings } = await checkProject(inTime);
      expect(warnings.filter((text) => /t = 0/.test(text))).toEqual([]);
      expect(inTime.outputs.some(({ type }) => type === 'probe')).toBe(true);
      expect(switched(inTime, record, bounds)[0]).toEqual(before);
      expect(resolveProject(switched(inTime, undefined, bounds)[0]).outputs.length).toBeGreaterThan(0);
    },
  );

  it('keeps the phase between sources, at the frequency that the study had', () => {
    const [inTime] = switched(disc([on('velocity', 'a', { re: 3, im: -4 })], waveAlong([1, 0])));
    const [wave, velocity] = signalsOf(inTime).map(({ signal }) =>
      waveformOf(signal, valuesOf(inTime), 'number'),
    );
    const phasorOf = ({ at }) =>
      [Math.cos, Math.sin].map((of) =>
        range(4000).reduce((total, k) => total + at(k * 2e-5) * of(-2 * SPEED * k * 2e-5), 0),
      );
    const [[a, b], [c, d]] = [phasorOf(velocity), phasorOf(wave)];
    expect((a * c + b * d) / (c * c + d * d)).toBeCloseTo(3, 4);
    expect((b * c - a * d) / (c * c + d * d)).toBeCloseTo(-4, 4);
  });

  it('lasts until the pulse has passed a distant probe', () => {
    const [inTime] = switched(disc([on('velocity', 'a', 1)], {}, {}, [pressureAt([[80, 0]])]));
    const { centre, reach } = measuresOf(pulseIn(inTime.physics.conditions[0].value), valuesOf(inTime));
    expect(resolveProject(inTime).timing.end).toBeGreaterThan(centre + reach + 81 / SPEED);
  });

  it('names all that it sets aside or changes', () => {
    expect(accountOf(switched(example('noise-barrier'))[1])).toEqual([
      'Each source is now a pulse of its amplitude and phase.',
      'Set aside: the imaginary part of the impedance on "wall.xmin", the picture of the sound level.',
      'Changed: the output "behind" to the pressure.',
      'Switching back restores what you typed.',
    ]);
  });

  it('keeps what was edited in between', () => {
    const [inTime, record] = switched(disc([on('velocity', 'a', 2)], {}));
    const edited = formulaOfPulse({ ...pulseIn(inTime.physics.conditions[0].value), amplitude: 7 });
    const { project } = applied(inTime, (draft) => void (draft.physics.conditions[0].value = edited));
    const [harmonic, next] = switched(project, record);
    expect(harmonic.physics.conditions[0].value).toBe(7);
    expect(switched(harmonic, next)[0].physics.conditions[0].value).toBe(edited);
  });

  it('turns a power law into its impedance, without the methods of time', () => {
    const amplitude = formulaOfPulse({ kind: 'Ricker', amplitude: 5, centre: '16 ns', frequency: '100 MHz' });
    const before = coated(
      { background: { planeWave: { direction: [0, 0, 1], polarization: [0, 1, 0], amplitude } } },
      { method: { timeScheme: 'radau-3', shift: 1e7 } },
    );
    const [harmonic, record] = switched(before);
    expect(resolveProject(harmonic).frequency).toBe(1e8);
    expect(harmonic.physics.conditions).toEqual([{ type: 'impedance', on: 'ball', value: 200 }]);
    expect(harmonic.physics.background.planeWave.amplitude).toBe(5);
    expect(switched(harmonic, record)[0]).toEqual(before);
    expect(drivenAxisOf(before)).toBe('y');
  });

  it('turns a duct into a filled box with a matched end', () => {
    const before = validateProject({
      ...disc([on('open', 'a.xmax'), on('velocity', 'a.xmin', 'exp(-((t - 8 ms) / (2 ms))^2)')], {}),
      bodies: [body('a', rectangle([0, 0], [3, 1]))],
      study: IN_TIME,
      outputs: [pressureAt([[2, 0.5]])],
      method: { interior: 'finite-difference', order: 6, kernelTerms: 3 },
    });
    const [harmonic, record] = switched(before);
    expect(resolveProject(harmonic).physics.exterior).toBe(false);
    expect(harmonic.physics.conditions).toEqual([
      on('impedance', 'a.xmax', 408),
      on('velocity', 'a.xmin', 1),
    ]);
    expect(switched(harmonic, record)[0]).toEqual(before);
  });

  it('gives a source to a model that had only an initial state', () => {
    const duct = disc(
      [on('open', 'a.xmin')],
      {},
      {
        bodies: [body('a', rectangle([0, -1], [3, 1]))],
        study: IN_TIME,
        physics: { initial: { pressure: 'exp(-40 * (x - 1)^2)' } },
      },
    );
    const glass = [
      body('ball', { type: 'sphere', center: [0, 0, 0], radius: 1 }, { material: { permittivity: 4 } }),
    ];
    const cells = coated(
      { conditions: [], initial: { electricField: [0, 0, 'exp(-20 * r^2)'] } },
      { bodies: glass },
    );
    for (const before of [duct, cells]) {
      const [harmonic, record] = switched(before);
      expect(resolveProject(harmonic).timing).toBeUndefined();
      expect(accountOf(record).join(' ')).toMatch(/Set aside: the initial.*since no source was left/);
      expect(switched(harmonic, record)[0]).toEqual(before);
    }
    expect(drivenAxisOf(cells)).toBe('z');
  });
});

describe('what a study of waves offers', () => {
  const offered = (project) => [
    ...typesFor(project, conditionNode(project)),
    ...typesFor(project, outputNode(project)),
  ];
  const only = (own, other) =>
    offered(own)
      .filter((type) => !offered(other).includes(type))
      .toSorted();

  it('has the conditions and outputs of its own kind', () => {
    const [harmonic, inTime] = [disc([], {}), disc([], {}, { study: IN_TIME })];
    expect(only(inTime, harmonic)).toEqual(['energy', 'open', 'periodic', 'radiatedEnergy']);
    expect(only(harmonic, inTime)).toContain('farField');
    expect(only(coated({}), coated({}, { study: harmonic.study }))).toEqual([
      'energy',
      'powerLaw',
      'radiatedEnergy',
    ]);
  });

  it('has no material with a loss that cannot be in time', () => {
    expect(libraryOf(coated({})).filter(({ properties }) => 'lossTangent' in properties)).toEqual([]);
  });

  it('has the interiors of its own physics', () => {
    const allowed = (project) =>
      ['fem', 'dg', 'finite-difference'].filter(
        (own) => !objectionToValue(project, ['method', 'interior'], own),
      );
    const box = {
      bodies: [body('a', rectangle([0, 0], [3, 1]), { material: 'background' })],
      study: IN_TIME,
    };
    const glass = [
      body('ball', { type: 'sphere', center: [0, 0, 0], radius: 1 }, { material: { permittivity: 4 } }),
    ];
    expect(allowed(disc([], {}, { ...box, method: { interior: 'finite-difference' } }))).toEqual([
      'fem',
      'finite-difference',
    ]);
    expect(allowed(disc([on('open', 'a.xmax')], {}, box))).toEqual(['finite-difference']);
    expect(allowed(coated({ conditions: [] }, { bodies: glass }))).toEqual(['fem', 'dg']);
  });

  it('has the schemes that the model can be stepped by', () => {
    const schemes = ['tr-bdf2', 'bdf2', 'trapezoidal', 'radau-2', 'radau-3'];
    const allowed = (project) =>
      schemes.filter((own) => !objectionToValue(project, ['method', 'timeScheme'], own));
    expect(allowed(disc([on('hard', 'a')], {}, { study: IN_TIME }))).toEqual(schemes.slice(1));
    expect(allowed(coated({}))).toEqual(['bdf2', 'radau-2', 'radau-3']);
  });
});

describe('a pulse on a glass bead of a millimetre', () => {
  const bead = (frequency) =>
    coated(
      { conditions: [], background: { planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] } } },
      {
        lengthUnit: 'mm',
        bodies: [
          body('bead', { type: 'sphere', center: [0, 0, 0], radius: 1 }, { material: { permittivity: 2 } }),
        ],
        study: { type: 'frequency', frequencies: [frequency] },
        outputs: [],
      },
    );
  const pulsed = (frequency) =>
    switched(bead(frequency), undefined, { min: [-1, -1, -1], max: [1, 1, 1] })[0];
  const crossingsOf = (project) => timingOf(project).end / (2e-3 / LIGHT_SPEED);
  const warningsOf = async (project) =>
    (await checkProject({ ...project, method: { interior: 'dg' } })).warnings.filter((own) =>
      /crosses/.test(own),
    );

  it('fits its size, if the frequency was never chosen', async () => {
    expect(crossingsOf(pulsed('1 GHz'))).toBeLessThan(100);
    expect(await warningsOf(pulsed('1 GHz'))).toEqual([]);
  });

  it('warns in the checklist that "dg" takes minutes to refine, and tells what is quicker', async () => {
    const warningsIn = async (project) =>
      findings(project, undefined, { report: await checkProject(project) }).map(({ text }) => text);
    const stepped = { ...pulsed('1 GHz'), method: { interior: 'dg' } };
    expect(await warningsIn(stepped)).toEqual([expect.stringMatching(/about \d+ minutes.*Solve once/)]);
    expect(await warningsIn({ ...stepped, mesh: {} })).toEqual([]);
  });

  it('keeps a frequency that was chosen, and warns before "dg" steps through it', async () => {
    expect(crossingsOf(pulsed('2 GHz'))).toBeGreaterThan(500);
    expect(await warningsOf(pulsed('2 GHz'))).toEqual([
      expect.stringMatching(/^Light crosses the model \d+ times/),
    ]);
  });
});
