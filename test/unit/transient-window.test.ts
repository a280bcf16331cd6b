import { describe, expect, it } from 'vitest';
import { resolveProject, validateProject } from '../../src-core/physics/declarations';
import { sensesOf, unmeshedBodies } from '../../src-renderer/document/directions';
import { applied } from '../../src-renderer/document/editing';
import { libraryOf } from '../../src-renderer/document/library';
import { setPhysics } from '../../src-renderer/document/operations/physics';
import { outputNode, renameParameter } from '../../src-renderer/document/operations/setup';
import { giveTimesAs } from '../../src-renderer/document/operations/study';
import { switchStudy } from '../../src-renderer/document/operations/switching';
import { pulsesOf } from '../../src-renderer/forms/pulses';
import { typesFor } from '../../src-renderer/forms/schema';
import { PictureCache } from '../../src-renderer/results/picture-cache';
import { surveyTimes } from '../../src-renderer/results/survey';
import { body, rectangle } from '../support/projects';

const AT_50_HZ = { type: 'frequency', frequencies: [50] };
const IN_TIME = { type: 'transient', end: '20 ms', count: 200 };

const driven = (current, study, more = {}) =>
  validateProject({
    format: 'outfield',
    version: 1,
    space: 'axisymmetric',
    parameters: { I: '3 A' },
    bodies: [
      body('plate', rectangle([0, -1], [3, 0]), { material: { conductivity: 1e6 } }),
      body('coil', rectangle([1, 1], [2, 2])),
    ],
    physics: { type: 'eddyCurrents', conditions: [{ type: 'coil', on: 'coil', turns: 7, current }], ...more },
    study,
  });
const currentOf = ({ physics }) => physics.conditions[0].current;
const waveformOf = (project) => resolveProject(project).physics.circuits[0].current.waveform.at;

function switched(before, last) {
  let record;
  const { project } = applied(before, (draft) => void (record = switchStudy(draft, before, last)));
  return [validateProject(project), record];
}

describe('changing the study', () => {
  it('turns a phasor into the sine that it stands for, and back', () => {
    const before = driven({ re: 'I + 1 A', im: '-frequency / 25' }, AT_50_HZ, {
      background: { fluxDensity: [0, '2 mT'] },
    });
    const [inTime, record] = switched(before);
    // Re (4 − 2j) exp(jωt), a quarter of a period late.
    for (const t of [0.001, 0.007, 0.016]) {
      const angle = 2 * Math.PI * 50 * t - Math.PI / 2;
      expect(waveformOf(inTime)(t)).toBeCloseTo(4 * Math.cos(angle) + 2 * Math.sin(angle), 10);
    }
    expect(resolveProject(inTime).physics.applied[0].signal.waveform.at(0.005)).toBeCloseTo(0.002, 10);
    expect(switched(inTime, record)[0]).toEqual(before);
  });

  it('takes the peak of a waveform, and restores the waveform unless that peak was edited', () => {
    const before = driven(
      {
        table: [
          [0, 0],
          [0.01, -8],
          [0.02, 1],
          [0.03, 99],
        ],
      },
      IN_TIME,
    );
    const [harmonic, record] = switched(before);
    expect(currentOf(harmonic)).toBe(-8);
    expect(switched(harmonic, record)[0]).toEqual(before);
    expect(currentOf(switched(driven(5, harmonic.study), record)[0])).toBe('5 * sin(2 * pi * 100 * t)');
  });

  it('leaves a linked file to be refused, and does not guess its peak', () => {
    const [harmonic] = switched(driven({ csv: 'pulse.csv' }, IN_TIME));
    expect(() => resolveProject(harmonic)).toThrow(/only in a transient study/);
  });

  it('offers only what the study can have', () => {
    const offered = (study) => {
      const project = driven(1, study);
      return [
        typesFor(project, outputNode(project)).includes('impedance'),
        libraryOf(project).some(({ properties }) => 'bh' in properties),
      ];
    };
    expect([offered(AT_50_HZ), offered(IN_TIME)]).toEqual([
      [true, false],
      [false, true],
    ]);
  });

  it('gives the times as a list that ends with the study', () => {
    const { project } = applied(driven(1, IN_TIME), (draft) => giveTimesAs(draft, 'list'));
    expect(resolveProject(project).timing.times.slice(-2)).toEqual([0.0166, 0.02]);
  });
});

describe('sources', () => {
  it.for(Object.entries(pulsesOf(-4, 0.02)))(
    'the pulse "%s" starts from zero and reaches its peak',
    ([, formula]) => {
      const project = driven(formula, IN_TIME);
      const at = waveformOf(project);
      expect(Math.abs(at(0))).toBeLessThan(1e-5);
      expect(Math.min(...Array.from({ length: 2000 }, (_, k) => at(k * 1e-5)))).toBeCloseTo(-4, 1);
      expect(sensesOf(project).get('coil')).toBe(-1);
    },
  );

  it('follow a parameter to its new name in both parts of a phasor', () => {
    const before = driven({ re: 'I', im: '2 * I' }, AT_50_HZ);
    const { project } = applied(before, (draft) => renameParameter(draft, 'I', 'peak'));
    expect(currentOf(project)).toEqual({ re: 'peak', im: '2 * peak' });
  });

  it('keep their turns in magnetostatics, and a current unless it is a waveform', () => {
    const steady = (project) => applied(project, (draft) => setPhysics(draft, 'magnetostatics')).project;
    const coil = { type: 'coil', on: 'coil', turns: 7 };
    expect(steady(driven('I', AT_50_HZ)).physics.conditions).toEqual([{ ...coil, current: 'I' }]);
    expect(steady(driven('9 * t', IN_TIME)).physics.conditions).toEqual([{ ...coil, current: 1 }]);
  });

  it('are meshed only if they are solid', () => {
    const conditions = [
      { type: 'coil', on: 'coil', current: 1 },
      { type: 'coil', on: 'plate', current: 1, solid: true },
    ];
    expect(unmeshedBodies({ ...driven(1, AT_50_HZ, { conditions }), space: 'planar' })).toEqual(['coil']);
  });
});

describe('the pictures of a run', () => {
  it('are surveyed where a short pulse peaks', () => {
    const project = driven('exp(-((t - 7.3 ms) / (0.2 ms))^2)', IN_TIME);
    const surveyed = surveyTimes(project, { outputs: {} }, resolveProject(project).timing.times);
    expect(surveyed).toContain(0.0073);
    expect(surveyed.length).toBeLessThanOrEqual(16);
  });

  it('are kept within a bound, and the least used goes first', () => {
    const cache = new PictureCache(25_000);
    const picture = () => ({ fields: [{ values: new Float64Array(1000) }] });
    for (const key of 'abc') cache.set(key, picture());
    cache.get('a');
    cache.set('d', picture());
    expect([...'abcd'].filter((key) => cache.get(key))).toEqual(['a', 'c', 'd']);
  });
});
