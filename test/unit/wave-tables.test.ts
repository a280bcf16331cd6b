import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { planSweep } from '../../src-core';
import { describeProgress } from '../../src-core/study/describe';
import { cellsAt, sweepCsv, sweepOutputs } from '../../src-core/study/sweep-table';
import { csvOf, tablesOf, touchstoneOf } from '../../src-core/study/tables';
import { writeResults } from '../../src-main/files/results';
import { sweepChart } from '../../src-renderer/sweep/curves';
import { spreadOverFrequencies } from '../../src-renderer/sweep/frequencies';
import { scratchFolder } from '../support/meshes';
import { body, circle } from '../support/projects';
import { on, scattering, sound, waveAlong } from '../support/sound';

const z = (re, im) => ({ re, im });
const hertz = (...values) => ({ name: 'frequency', labels: values.map((own) => `${own} Hz`), values });
const axis = (name, ...labels) => ({ name, labels });
const output = (value, unit, axes, more = {}) => ({ value, unit, errorEstimate: 0.01, axes, ...more });
const tableOf = (own) => tablesOf({ outputs: { a: own } }, new Set())[0];
const cellsOf = (own) => tableOf(own).rows.map(({ label, cells }) => [label, ...cells]);
const linesOf = (text) => text.trimEnd().split(/\r?\n/);

const field = output([[[z(3, 4), z(0, 1e-9)]], [[z(0, -0.002), z(-0.001, 0)]]], 'V/m', [
  hertz(10, 20),
  axis('point', '(0, 1)'),
  axis('component', 'x', 'y'),
]);

describe('tables of waves', () => {
  it("give sizes and phases, to the digits of each frequency's own largest entry", () =>
    expect(cellsOf(field)).toEqual([
      ['10 Hz, (0, 1)', '5.00 ∠ 53.1°', '0.00'],
      ['20 Hz, (0, 1)', '0.00200 ∠ -90.0°', '0.00100 ∠ 180.0°'],
    ]));

  it('name an only frequency once, and write an impedance by its parts', () =>
    expect(tableOf(output([z(72.04, -41.26)], 'Ω', [hertz(5)]))).toMatchObject({
      form: 'at 5 Hz',
      unit: 'Ω',
      rows: [{ label: '', cells: ['72.0 - j41.3'] }],
    }));

  it('give levels no prefix, and a weak one fewer digits', () => {
    const levels = output(
      [
        [0.012, -40.26],
        [-0.5, -0.25],
      ],
      'dB',
      [hertz(1, 2), axis('point', 'a', 'b')],
    );
    expect(tableOf(levels)).toMatchObject({ unit: 'dB', columns: ['a', 'b'] });
    expect(cellsOf(levels)).toEqual([
      ['1 Hz', '0.01', '-40'],
      ['2 Hz', '-0.50', '-0.25'],
    ]);
  });

  it('go to CSV with the frequency as a number, and with real and imaginary parts', () =>
    expect(linesOf(csvOf('E', field))).toEqual([
      'frequency (Hz),point,x re,x im,y re,y im,unit,errorEstimate',
      '10,"(0, 1)",3,4,0,1e-9,V/m,0.01',
      '20,"(0, 1)",0,-0.002,-0.001,0,V/m,0.01',
    ]));

  it('are preceded by progress that names the frequency', () =>
    expect(
      describeProgress({ stage: 'solving', pass: 1, frequency: { value: 2500, index: 1, count: 3 } }),
    ).toBe('2.5 kHz (2 of 3). Pass 1: solving'));
});

describe('Touchstone files', () => {
  const reflection = output([z(0.3, -0.1), z(0.1, 0.2), z(0.3, -0.1)], '', [hertz(2e9, 1e9, 2e9)], {
    referenceImpedance: 75,
  });

  it('list each frequency once, ascending, against the reference impedance', () =>
    expect(linesOf(touchstoneOf('S', reflection)).filter((line) => !line.startsWith('!'))).toEqual([
      '# HZ S RI R 75',
      '1000000000 0.1 0.2',
      '2000000000 0.3 -0.1',
    ]));

  it("keep a user's name within its comment, in ASCII", () => {
    const text = touchstoneOf('a\n# GHZ Z MA R 1\r5 0 0\u2028Ω', reflection);
    expect(text).toMatch(/^[\x20-\x7e\n]*$/);
    expect(linesOf(text).map((line) => line[0])).toEqual(['!', '!', '#', '1', '2']);
  });

  it('stand beside the tables for as long as the results have their output', () => {
    const folder = scratchFolder();
    const written = (outputs, digest) => {
      const source = { version: 1, outputs: digest, field: '' };
      writeResults(folder, { results: { outputs }, solution: new Uint8Array(), source });
      return readdirSync(folder).filter((name) => /\.(csv|s1p)$/.test(name));
    };
    expect(written({ '../S': reflection }, 'a').toSorted()).toEqual(['___S.csv', '___S.s1p']);
    expect(written({ E: field }, 'b')).toEqual(['E.csv']);
  });

  it('are not written for other outputs', () => expect(touchstoneOf('E', field)).toBeUndefined());
});

describe('parameter sweeps of waves', () => {
  const pointAt = (R) => ({
    parameters: { R },
    status: 'solved',
    outputs: { p: output([z(3 * R, 4 * R), z(0, -R)], 'Pa', [hertz(10, 20)]) },
    solver: {
      frequencies: [10, 20].map((frequency) => ({ frequency, status: 'solved', errorEstimates: [0.01] })),
    },
  });
  const results = {
    parameters: [{ name: 'R', unit: '', scale: 'linear', values: [1, 2] }],
    points: [1, 2].map(pointAt),
  };

  it('list every frequency of a complex output', () => {
    expect(cellsAt(sweepOutputs(results.points)[0], 0, false)).toEqual([
      '5.00 Pa ∠ 53.1°',
      '1.00 Pa ∠ -90.0°',
    ]);
    expect(linesOf(sweepCsv(results)).slice(0, 2)).toEqual([
      'R,p[10 Hz] re (Pa),p[10 Hz] im (Pa),p[20 Hz] re (Pa),p[20 Hz] im (Pa),p errorEstimate,status,message',
      '1,3,4,0,-1,0.01,solved,',
    ]);
  });

  it('draw a curve against the frequency for each point', () => {
    const { results: spread, sources } = spreadOverFrequencies(results, false);
    const view = {
      output: sweepOutputs(spread.points)[0],
      against: spread.parameters[0],
      shown: [0, 1, 2, 3],
      noise: [],
      reading: 'size',
    };
    expect(sources).toEqual([0, 0, 1, 1]);
    expect(sweepChart(spread, view).chart.series).toMatchObject([
      {
        name: 'R = 1',
        points: [
          [10, 5],
          [20, 1],
        ],
      },
      {
        name: 'R = 2',
        points: [
          [10, 10],
          [20, 2],
        ],
      },
    ]);
  });

  it('allow parameters that use the frequency, but not as the values of the sweep', () => {
    const sweeping = (values) =>
      sound(
        'planar',
        1,
        [body('a', circle('R'))],
        [on('impedance', 'a', 'Z')],
        waveAlong([1, 0]),
        [scattering],
        {
          parameters: { R: 1, Z: 'frequency / 10' },
          sweep: { parameters: [{ name: 'R', values }] },
        },
      );
    expect(planSweep(sweeping(['1 m', '2 m'])).parameters[0].values).toEqual([1, 2]);
    expect(() => planSweep(sweeping([1, 'Z']))).toThrow(/cannot use "Z", which changes/);
  });
});
