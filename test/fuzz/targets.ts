/** Each of our parsers, with the inputs that it is tried on. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InvalidArgumentError } from 'commander';
import fc from 'fast-check';
import { decodeSolution, InputError, parseProject, planSweep, seriesOf } from '../../src-core';
import { decodeJson, decodeText } from '../../src-core/formats/encoding';
import { readWaveformText } from '../../src-core/formats/waveform-text';
import { stepUnit } from '../../src-core/meshing/gmsh/step';
import { resolveProject } from '../../src-core/physics/declarations';
import { readCurveText } from '../../src-core/physics/magnetostatics/curve-text';
import { Evaluator } from '../../src-core/project/expressions/evaluator';
import { FUNCTIONS } from '../../src-core/project/expressions/functions';
import { UNITS } from '../../src-core/project/expressions/units';
import { pack, unpack } from '../../src-core/project/packing';
import { planImport } from '../../src-core/study/import-plan';
import { Journal, readRecord } from '../../src-core/time/journal';
import { planOf, sweepOption } from '../../src-main/cli/sweep-option';
import { loneConductor, sphere } from '../support/projects';
import { BINARY_FILES, CURVE, TEXT_FILES, WAVEFORM } from '../support/samples';
import { damagedBytes, damagedData, damagedFile, damagedText } from './damage';

const STEP_UNITS = `#1=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));
#2=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#1);
#3=(CONVERSION_BASED_UNIT('INCH',#2) LENGTH_UNIT());
#4=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#3,#5)));`;

const TABLES = [
  WAVEFORM,
  CURVE,
  '# Scope\nX;CH1;Start;Increment\nSequence;Ampere;0;1e-3\n0;1,5\n1;2,5\n2;"0,5"\n',
  'H in Oe\tJ / G\n0 0\n1.5 5000 % knee\n200 18000\n',
];

const formulas = fc.letrec((tie) => ({
  any: fc.oneof(
    { maxDepth: 6 },
    fc.constantFrom('0', '2', '1e308', '.5', 'x', 'r', 't', 'u', 'gap', 'pi'),
    fc
      .tuple(fc.nat(9), fc.constantFrom(...UNITS.keys()), fc.constantFrom('', '^2', '^-x', '/mm'))
      .map((parts) => `${parts[0]} ${parts[1]}${parts[2]}`),
    fc
      .tuple(tie('any'), fc.constantFrom(...'+-*/^<', '>=', ' and ', ' ? 1 : ', ' '), tie('any'))
      .map((parts) => `(${parts.join('')})`),
    fc
      .tuple(
        fc.constantFrom(...FUNCTIONS.keys(), 'pow', '-'),
        fc.array(tie('any'), { minLength: 1, maxLength: 2 }),
      )
      .map(([name, operands]) => `${name}(${operands})`),
  ),
})).any;

/** One form put into itself, as deep as a formula may go. */
const nestedFormulas = fc
  .tuple(
    fc.constantFrom('(0<@<2)', '(@)^u', '(1/@)', 'max(u,@)', '(t?@:u)', '-@', '2 m/@'),
    fc.integer({ min: 1, max: 120 }),
    fc.constantFrom('u', 't', 'x'),
  )
  .map(([form, depth, core]) =>
    Array(depth)
      .fill(form)
      .reduce((inner, outer) => outer.replace('@', inner), core),
  );

function evaluate(formula: string) {
  const values = new Evaluator({ gap: '2 mm' }, {}, '3d', 1);
  values.startClock();
  const { at, slope, signals = [] } = values.spatial(formula, 'formula', 'number', ['u']);
  if (![at, slope('u') ?? at].every((own) => Number.isFinite(own(1, 2, 3, [0.5]))))
    throw new Error('It is not finite.');
  for (const signal of signals) signal(1);
}

function resolveText(text: string) {
  const project = parseProject(text);
  resolveProject(project);
  if (project.sweep) planSweep(project);
}

function sweepBy(flag: string) {
  const project = loneConductor(sphere('a + b'), { parameters: { a: 1, b: '2 mm' } });
  try {
    planOf(project, undefined, { sweep: sweepOption(flag) });
  } catch (error) {
    throw error instanceof InvalidArgumentError ? new InputError('--sweep', error.message) : error;
  }
}

/** `folder` holds the solution.bin and frames.bin of a transient study, and takes scratch files. */
export function targetsIn(folder: string): Record<string, [fc.Arbitrary<unknown>, (input) => unknown]> {
  const examples = readdirSync('examples')
    .filter((name) => name.endsWith('.outfield'))
    .map((name) => readFileSync(join('examples', name), 'utf8'));
  const [solution, frames] = ['solution.bin', 'frames.bin'].map((name) => readFileSync(join(folder, name)));
  const { positions, checksums } = seriesOf(decodeSolution(solution));
  const repacked = (data) => Buffer.concat([solution.subarray(0, 8), pack(data)]);
  const content = unpack(solution.subarray(8));
  const imports = Object.entries({ ...TEXT_FILES, ...BINARY_FILES }).map(([file, sample]) => [
    file,
    [damagedFile(sample), (bytes) => planImport({ file, data: bytes.toString('base64') })],
  ]);
  const tables = fc.oneof(...TABLES.map(damagedFile)).map((bytes) => decodeText(bytes));
  return {
    ...Object.fromEntries(imports),
    'the unit of STEP': [damagedFile(STEP_UNITS), stepUnit],
    'project text': [fc.oneof(...examples.map(damagedFile)), (bytes) => resolveText(decodeJson(bytes))],
    'project values': [
      damagedData(...examples.map((text) => JSON.parse(text))).map((data) => JSON.stringify(data)),
      resolveText,
    ],
    formulas: [
      fc.oneof(
        formulas,
        nestedFormulas,
        formulas.chain((own) => damagedText(own)),
      ),
      evaluate,
    ],
    'sweep flags': [
      damagedText('a=1,2,max(3,4)', 'b=1 mm:2 cm:5', 'a=1:100:3:log', 'a=1:3:step=0.5'),
      sweepBy,
    ],
    waveforms: [tables, (text) => readWaveformText(text, 'A')],
    curves: [tables, readCurveText],
    // Without its checksum, too, which would stop all damage at the door.
    'solution.bin': [
      fc.oneof(damagedBytes(solution, repacked(content)), damagedData(content).map(repacked)),
      decodeSolution,
    ],
    'frames.bin': [
      damagedBytes(frames),
      (bytes) => {
        const path = join(folder, 'damaged.bin');
        writeFileSync(path, bytes);
        const journal = new Journal(path);
        journal.positions.forEach((_, k) => journal.at(k));
        readRecord(path, positions[0], checksums?.[0]);
      },
    ],
  };
}
