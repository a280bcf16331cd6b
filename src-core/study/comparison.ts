/** A comparison of methods as plain data, which the window may import too. */
import type { Method } from '../physics/physics';
import type { Situation } from '../physics/scalar/situation';
import type { Vec3 } from '../project/model';
import type { MethodInput } from '../project/schema/method';

export interface ComparedRun {
  /** From 0, the starting mesh. Each has half the size of the one before; on a line, it may have twice the degree. */
  level: number;
  unknowns: number;
  seconds: number;
  iterations: number;
  /** Of the linear solve that took those iterations: its residual over the first one, at the start and after each step. */
  residuals?: number[];
  /** On a line: an estimate of the condition number of what was solved, and whether a finer level would gain nothing. */
  condition?: number;
  limitedByRounding?: boolean;
  /** The root mean square at the sample points, relative to that of the reference; null for the reference itself. */
  error: number | null;
}

export interface ComparedMethod {
  label: string;
  /** What really ran; absent if nothing did. */
  method?: Method;
  runs: ComparedRun[];
  /** Fitted to the last three runs that rounding does not limit: the error goes as h to this power, and as the unknowns to the other. */
  rate: number | null;
  rateInUnknowns: number | null;
  /** Of its finest run from the reference, by row and then column of the raster; null where nothing is solved. Of waves or several species, its size. */
  difference: (number | null)[];
  /** Why it has fewer runs than were asked for. */
  failure?: string;
}

export interface Comparison {
  version: 1;
  /** What errors are against: "the exact solution", or a run. */
  reference: string;
  /** Of a model with species, those that errors and differences are taken over. */
  species?: string[];
  /** Of the differences. */
  unit: string;
  /** Its first point, and the steps along a row and a column, in the project's length unit. A line has one row. */
  raster: { origin: Vec3; across: Vec3; up: Vec3; columns: number; rows: number };
  methods: ComparedMethod[];
  warnings: string[];
}

/** One for each way to couple. */
const USUAL_METHODS: readonly MethodInput[] = [
  { interior: 'fem', exterior: 'symmetric' },
  { interior: 'fem', exterior: 'johnson-nedelec' },
  { interior: 'fem', exterior: 'mortar' },
  { interior: 'fem', exterior: 'dtn' },
  { interior: 'fem', gluing: 'dual-mortar' },
  { interior: 'fem', gluing: 'three-field' },
  { interior: 'ldg' },
  { interior: 'cvem' },
  { interior: 'bem' },
];

const ELASTIC_METHODS: MethodInput[] = [
  { interior: 'fem', order: 1 },
  { interior: 'fem', order: 2 },
  { interior: 'bem', order: 1 },
  { interior: 'bem', order: 2 },
];

const COUPLINGS_OF_VOLUMES = ['symmetric', 'johnson-nedelec', 'three-field'] as const;

/** For flows, time and species: the discretisations, and the iterations with equivalent operators. */
function transportMethods(hasExterior: boolean, hasVelocity: boolean): MethodInput[] {
  const volumes = { interior: 'fvm' } as const;
  return [
    { interior: 'fem' },
    ...(hasExterior ? COUPLINGS_OF_VOLUMES.map((exterior) => ({ ...volumes, exterior })) : [volumes]),
    ...(hasVelocity ? [{ ...volumes, convection: 'full-upwind' } as const] : []),
    { interior: 'finite-difference' },
    { ...volumes, solver: 'gcg-ls' },
    { ...volumes, solver: 'cgn' },
  ];
}

/** Each method of the line, and then its baselines. */
function lineMethods(halfOrder: number): MethodInput[] {
  const spectral: MethodInput[] = [
    { interior: 'ultraspherical' },
    { interior: 'tau' },
    { interior: 'chebyshev' },
  ];
  if (halfOrder !== 2) return spectral;
  return [
    { interior: 'integrated-hermite' },
    { interior: 'integrated-hermite', hermiteEnds: 'clamped' },
    { interior: 'hermite' },
    { interior: 'hermite', solver: 'gmres' },
    ...spectral,
  ];
}

/** Without an exterior, the first is plain finite elements. */
export function usualMethods({
  hasExterior = true,
  isElastic,
  line,
  transport,
}: Partial<Situation> = {}): MethodInput[] {
  if (line) return lineMethods(line.halfOrder);
  if (isElastic) return ELASTIC_METHODS;
  if (transport?.cause) return transportMethods(hasExterior, transport.hasVelocity);
  const usual = USUAL_METHODS.with(0, hasExterior ? USUAL_METHODS[0] : { interior: 'fem' });
  return transport && !transport.againstRectangle ? [...usual, { interior: 'chebyshev' }] : usual;
}

export const usualLevels = (dimension: number): number => [8, 4, 2][dimension - 1];

/** "fem + mortar, order 2". */
export function labelOfMethod({ interior, exterior, gluing, ...rest }: MethodInput): string {
  const settings = Object.entries(rest).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key} ${value}`],
  );
  return [[interior, exterior, gluing].filter(Boolean).join(' + ') || 'automatic', ...settings].join(', ');
}

/** How errors were measured, as a sentence. */
export function describeErrors({ reference, species = [] }: Comparison): string {
  const of = species.length ? ` of ${species.join(', ')}${species.length > 1 ? ' together' : ''}` : '';
  return `Errors are relative root mean squares${of}, against ${reference}.`;
}

/** What limits the accuracy of a run on a line. */
export const limitOf = (isRounding?: boolean): string => (isRounding ? 'rounding' : 'resolution');

export const hasResiduals = ({ methods }: Comparison): boolean =>
  methods.some(({ runs }) => runs.some(({ residuals }) => residuals));

export const isOfLine = ({ raster }: Pick<Comparison, 'raster'>): boolean => raster.rows === 1;

/** Of a line: a method's difference from the reference, against x. */
export const differenceCurve = ({ raster, methods }: Comparison, index: number): [x: number, y: number][] =>
  methods[index].difference.map((value, k) => [raster.origin[0] + k * raster.across[0], value ?? NaN]);

/** Of a line, as a table: a row for each point of each method. */
export function differenceRows(comparison: Comparison): (string | number)[][] {
  return [
    ['method', 'x', 'difference'],
    ...comparison.methods.flatMap(({ label }, k) =>
      differenceCurve(comparison, k).map(([x, value]) => [label, x, Number.isNaN(value) ? '' : value]),
    ),
  ];
}

/** As a table: a row for each step of each iteration. */
export function residualRows({ methods }: Comparison): (string | number)[][] {
  return [
    ['method', 'level', 'unknowns', 'step', 'residual'],
    ...methods.flatMap(({ label, runs }) =>
      runs.flatMap(({ level, unknowns, residuals = [] }) =>
        residuals.map((residual, step) => [label, level, unknowns, step, residual]),
      ),
    ),
  ];
}

/** As a table: a row for each run. */
export function comparisonRows(comparison: Comparison): (string | number)[][] {
  const ofLine = (...cells: (string | number)[]) => (isOfLine(comparison) ? cells : []);
  return [
    [
      'method',
      'level',
      'unknowns',
      'seconds',
      'iterations',
      'error',
      'rate',
      ...ofLine('condition', 'limit'),
    ],
    ...comparison.methods.flatMap(({ label, runs, rate }) =>
      runs.map(({ level, unknowns, seconds, iterations, error, condition, limitedByRounding }) => [
        label,
        level,
        unknowns,
        seconds,
        iterations,
        error ?? '',
        rate ?? '',
        ...ofLine(condition ?? '', limitOf(limitedByRounding)),
      ]),
    ),
  ];
}
