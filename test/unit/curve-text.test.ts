import { describe, expect, it } from 'vitest';
import { decodeText } from '../../src-core/formats/encoding';
import { curveOfTable } from '../../src-core/physics/magnetostatics/curve';
import { readCurveText } from '../../src-core/physics/magnetostatics/curve-text';
import { library } from '../../src-core/physics/magnetostatics/library';

const MU0 = 4e-7 * Math.PI;
const STEEL = [
  [0, 0],
  [150.5, 0.5],
  [1000, 1.25],
  [20000, 1.9],
];

function expectRows(text, rows) {
  const found = readCurveText(text).rows;
  expect(found).toHaveLength(rows.length);
  found.flat().forEach((value, k) => expect(value).toBeCloseTo(rows.flat()[k], 4));
}

describe('a B-H table in text', () => {
  it.each([
    ['commas', '0,0\n150.5,0.5\n1000,1.25\n2e4,1.9\n'],
    ['semicolons and decimal commas', '0;0\r\n150,5;0,5\r\n1000;1,25\r\n20000;1,9'],
    ['quoted decimal commas', 'H,B\n"0","0"\n"150,5","0,5"\n"1000","1,25"\n"20000","1,9"'],
    ['tabs, from a spreadsheet', 'H\tB\n0\t0\n150,5\t0,5\n1.000\t1,25\n20.000\t1,9\n\t\n'],
    ['spaces', '  0   0\n 150,5  0,5\n1000 1,25\n20000   1,9'],
    ['grouped thousands', '0;0\n150.5;0.5\n1,000;1.25\n20 000;1.9'],
    ['B first, with no header', '0 0\n.5 150.5\n1.25 1000\n1.9 20000'],
    [
      'a title, and B first',
      'B-H curve of steel 1010;;\n\nB [T];H [A/m]\n0;0\n0,5;150,5\n1,25;1000\n1,9;20000',
    ],
    ['a misleading title', 'B-H curve, 20 °C\n0,0\n150.5,0.5\n1000,1.25\n20000,1.9'],
    [
      'comments and a footer',
      '# H (A/m), B (T)\n0, 0\n150.5, 0.5 # knee\n// 500, 9\n1000, 1.25\n20000, 1.9\nSource: lab',
    ],
    ['a row of units', 'H;B\nkA/m;mT\n0;0\n0,1505;500\n1;1250\n20;1900'],
    ['units in a title', 'Steel, with H in kA/m and B in mT\n0 0\n0.1505 500\n1 1250\n20 1900'],
    ['units in a header with spaces', 'B (kG) H (A/cm)\n0 0\n5 1.505\n12.5 10\n19 200'],
    ['units after the numbers', '0 T;0 A/m\n500 mT;150.5 A/m\n1.25 T;1 kA/m\n1.9 T;20 kA/m'],
    [
      'more columns',
      'No,mu_r,Flux density (T),Field strength (A/m)\n1,0,0,0\n2,2644,0.5,150.5\n3,995,1.25,1000\n4,76,1.9,20000',
    ],
    ['a space after each comma', 'B (mT), H (kA/m)\n0, 0\n500, 0.1505\n1250, 1\n1900, 20'],
    ['falling rows', '20000,1.9\n1000,1.25\n150.5,0.5\n0,0'],
  ])('is read with %s', (_, text) => expectRows(text, STEEL));

  it('is read from UTF-16 with its mark', () =>
    expectRows(
      decodeText(Buffer.from('\uFEFFH\tB\r\n0\t0\r\n150,5\t0,5\r\n1000\t1,25\r\n20000\t1,9', 'utf16le')),
      STEEL,
    ));

  it('converts oersteds and gauss, and a polarisation', () => {
    expectRows('H (Oe),B (G)\n1,5000\n10,15000', [
      [1e3 / (4 * Math.PI), 0.5],
      [1e4 / (4 * Math.PI), 1.5],
    ]);
    expectRows('H (A/m),J (T)\n100,1\n100000,2', [
      [100, 1 + 100 * MU0],
      [1e5, 2 + 1e5 * MU0],
    ]);
  });

  it('tells B by its saturating, also where H is the smaller', () =>
    expectRows('0.2 0.1\n0.5 0.3\n0.6 0.55', [
      [0.1, 0.2],
      [0.3, 0.5],
      [0.55, 0.6],
    ]));

  it.each([
    [
      'Steel\n\nH;B\n0;0\n100;1,2\n200;1,1\n300;1,4',
      /^line 6, row 3 of the table: the curve is not monotone/,
    ],
    ['"H\n(A/m)",B\n100,1\n100,1.2', /^line 4, row 2 .*not monotone/],
    ['H,B\n0,abc\n100,1\n200,1.2', /^line 2: "abc" is not a finite number/],
    ['H,B\n#N/A,0.5\n100,1\n200,1.2', /^line 2: "#N\/A" is not/],
    ['100,1\n200,1.2\n300,', /^line 3: a number is missing/],
    ['100;0.5\n200;1.25\n300;1,5', /^line 3: "1,5" is not a finite number like the others/],
    ['H,B\n0,0\n100,0,5\n200,1,2', /^line 3: .*decimal commas/],
    ['1,100,0.5\n2,200,0.9', /^line 1: it has 3 numbers/],
    ['H (A/ft);B (T)\n100;1\n200;1,2', /^line 1: "A\/ft" is not a known unit/],
    ['H (A/m);M (A/m)\n100;1\n200;1,2', /not H and B/],
    ['1 5\n10 15\n100 18', /^line 1, .*name the units/],
    ['H (A/m);B (G)\n100;1.200\n200;1.500', /^line 2: "1.200" may have decimals or thousands/],
    ['H;B', /no line has two numbers/],
  ])('refuses %j', (text, message) => expect(() => readCurveText(text)).toThrow(message));
});

describe('the magnetic library', () => {
  it.each(library.filter(({ properties }) => 'bh' in properties))(
    'has $name up to saturation',
    ({ properties: { bh } }) => {
      const curve = curveOfTable(bh, 'bh');
      expect(curve.unsaturatedEnd).toBeUndefined();
      const [high, higher] = [3e5, 3e6].map((H) => curve.at(H)[0] - MU0 * H);
      expect(Math.abs(higher / high - 1)).toBeLessThan(0.02);
      expect(higher).toBeLessThan(2.4);
    },
  );
});
