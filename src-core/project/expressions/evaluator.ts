import { InputError, quoted, unlessRefused } from '../errors';
import { formatPoint, formatShort } from '../format-number';
import { LIMITS } from '../limits';
import { dimensionOf, type Clock, type Space, type SpatialValue, type Vec3 } from '../model';
import { suggestion } from '../suggest';
import { compile } from './compile';
import { CONSTANTS } from './functions';
import { constant, coordinate, ExpressionError, type Term } from './terms';
import { combined, NO_DIMENSION, QUANTITIES, sameDimension, type Dimension, type Quantity } from './units';

/** A number as a project file holds it. */
export type Formula = number | string;

export type Parameters = Readonly<Record<string, Formula>>;

const COORDINATES = new Map([
  ['x', coordinate((x) => x)],
  ['y', coordinate((_x, y) => y)],
  ['z', coordinate((_x, _y, z) => z)],
  ['r', coordinate((x, y, z) => Math.sqrt(x * x + y * y + z * z))],
]);

const OF_REVOLUTION = new Map([
  ['r', COORDINATES.get('x')!],
  ['z', COORDINATES.get('y')!],
]);

export const isFormulaName = (name: string): boolean =>
  /^[A-Za-z_]\w*$/.test(name) &&
  !/^(in|to|mod|and|or|xor|not|true|false|null|undefined|NaN|Infinity)$/.test(name);

/** Evaluates a project's numbers. Every method throws an InputError that names `place`. */
export class Evaluator {
  private readonly formulas: Map<string, Formula>;
  private readonly values = new Map<string, Term>();
  private readonly pending: string[] = [];
  private readonly coordinates: Map<string, Term>;
  private clock?: Clock;

  constructor(
    parameters: Parameters,
    overrides: Parameters,
    readonly space: Space,
    readonly metresPerUnit: number,
    /** In a frequency study, in Hz. Formulas know it as a bare number. */
    readonly frequency?: number,
  ) {
    this.coordinates = new Map(space === 'axisymmetric' ? OF_REVOLUTION : COORDINATES);
    if (space === 'planar') this.coordinates.delete('z');
    if (space === 'line') for (const name of 'yz') this.coordinates.delete(name);
    // On a tree, x is the distance from the inlet.
    if (space === 'tree') for (const name of 'yzr') this.coordinates.delete(name);
    this.formulas = new Map(Object.entries(parameters));
    if (this.formulas.size > LIMITS.parameters)
      throw new InputError('parameters', `there are more than the limit of ${LIMITS.parameters}`);
    for (const [name, formula] of Object.entries(overrides)) {
      if (!this.formulas.has(name)) {
        const hint = suggestion(name, [...this.formulas.keys()]);
        throw new InputError('parameters', `there is no parameter ${quoted(name)} to set.${hint}`);
      }
      this.formulas.set(name, formula);
    }
    for (const name of this.formulas.keys()) {
      if (!isFormulaName(name)) {
        throw new InputError(
          'parameters',
          `${quoted(name)} cannot name a parameter: use letters, digits and _, and no word of the formula language`,
        );
      }
      if (CONSTANTS.has(name))
        throw new InputError(`parameters.${name}`, `it would shadow the constant ${name}; rename it`);
      if (name === 'frequency' && frequency !== undefined)
        throw new InputError(`parameters.${name}`, "it would shadow the study's frequency; rename it");
      this.parameter(name);
    }
  }

  number(formula: Formula, place: string, quantity: Quantity = 'number'): number {
    const term = this.term(formula, place);
    return term.at(0, 0, 0) * this.factor(term, place, quantity);
  }

  positive(formula: Formula, place: string, quantity: Quantity = 'number'): number {
    const value = this.number(formula, place, quantity);
    if (!(value > 0)) throw new InputError(place, `must be positive, but is ${value}`);
    return value;
  }

  vector(formulas: readonly Formula[], place: string, quantity: Quantity, dimension = this.dimension): Vec3 {
    if (formulas.length !== dimension) {
      throw new InputError(
        place,
        `needs ${dimension} number${dimension > 1 ? 's' : ''}, but has ${formulas.length}`,
      );
    }
    const [x, y = 0, z = 0] = formulas.map((formula, k) => this.number(formula, `${place}[${k}]`, quantity));
    return [x, y, z];
  }

  direction(
    formulas: readonly Formula[],
    place: string,
    quantity: Quantity = 'number',
    dimension = this.dimension,
  ): Vec3 {
    const vector = this.vector(formulas, place, quantity, dimension);
    if (!(Math.hypot(...vector) > 0)) throw new InputError(place, 'must not be zero');
    return vector;
  }

  get hasClock(): boolean {
    return !!this.clock;
  }

  /** From now on, what varies in space may also use the time t, which this clock tells. It counts as in `ofTime`. */
  startClock(): Clock {
    return (this.clock ??= { time: 0 });
  }

  /** `more` names the variables that it may use beside the coordinates. */
  spatial(
    formula: Formula,
    place: string,
    quantity: Quantity = 'number',
    more: readonly string[] = [],
    dimensions: Record<string, Dimension> = {},
  ): SpatialValue {
    const { clock } = this;
    if (clock && !dimensions.t) {
      const withTime = (t: Dimension) => this.spatial(formula, place, quantity, more, { ...dimensions, t });
      return unlessRefused(() => withTime(QUANTITIES.time.dimension)) ?? withTime(NO_DIMENSION);
    }
    let current: readonly number[] = [];
    const variable = (name: string, at: Term['at']): Term => ({
      ...coordinate(at),
      dimension: dimensions[name] ?? NO_DIMENSION,
      coordinatePower: 0,
    });
    const variables = new Map(this.coordinates);
    more.forEach((name, k) =>
      variables.set(name, {
        ...variable(name, () => current[k]),
        degree: 1,
        slope: (other) => (other === name ? () => 1 : undefined),
      }),
    );
    const now = (): number => clock!.time;
    if (clock) variables.set('t', { ...variable('t', now), signals: [now] });
    const uses = new Set<string>();
    const term = this.term(formula, place, variables, (name) => more.includes(name) && uses.add(name));
    const factor = this.factor(term, place, quantity);
    const at = (x: number, y: number, z: number, values = current): number => {
      current = values;
      const value = factor * term.at(x, y, z);
      if (Number.isFinite(value)) return value;
      const others = more.flatMap((name, k) =>
        uses.has(name) ? `, ${name} = ${formatShort(values[k])}` : [],
      );
      if (term.signals?.length) others.push(`, t = ${formatShort(now())}`);
      throw new InputError(
        place,
        `is not finite at ${formatPoint([x, y, z].slice(0, this.space === 'tree' ? 1 : this.dimension))}${others.join('')}`,
      );
    };
    const slope: SpatialValue['slope'] = (name) => {
      const own = term.slope?.(name);
      if (!own) return undefined;
      return (x, y, z, values = current) => {
        current = values;
        const value = factor * own(x, y, z);
        return Number.isFinite(value) ? value : 0;
      };
    };
    return {
      place,
      at,
      uses,
      constant: term.varies ? undefined : at(0, 0, 0),
      isLinear: (term.degree ?? 0) <= 1,
      slope,
      signals: term.signals?.map((signal) => (time) => {
        const before = now();
        clock!.time = time;
        const value = signal(0, 0, 0);
        clock!.time = before;
        return value;
      }),
    };
  }

  /** A formula in one variable, such as a coordinate along a curve. */
  functionOf(
    variable: string,
    formula: Formula,
    place: string,
    quantity: Quantity,
    dimension = NO_DIMENSION,
  ): (t: number) => number {
    const argument = { ...coordinate((t) => t), dimension, coordinatePower: Number(quantity === 'length') };
    const term = this.term(formula, place, new Map([[variable, argument]]));
    const factor = this.factor(term, place, quantity);
    return (t) => {
      const value = factor * term.at(t, 0, 0);
      if (Number.isFinite(value)) return value;
      throw new InputError(place, `is not finite at ${variable} = ${formatShort(t, 6)}`);
    };
  }

  /** A formula in the time t, which counts as seconds where the formula's units allow, and else as a bare number. */
  ofTime(formula: Formula, place: string, quantity: Quantity): (t: number) => number {
    const inSeconds = unlessRefused(() =>
      this.functionOf('t', formula, place, quantity, QUANTITIES.time.dimension),
    );
    return inSeconds ?? this.functionOf('t', formula, place, quantity);
  }

  /** As `spatial`, with the time t after the other variables. It counts as it does in `ofTime`. */
  ofSpaceAndTime(
    formula: Formula,
    place: string,
    quantity: Quantity,
    more: readonly string[] = [],
  ): SpatialValue {
    const [names, seconds] = [[...more, 't'], { t: QUANTITIES.time.dimension }];
    return (
      unlessRefused(() => this.spatial(formula, place, quantity, names, seconds)) ??
      this.spatial(formula, place, quantity, names)
    );
  }

  /** A parameter's value, with its lengths in the project's unit, and the unit that its suffixes give it. */
  parameterValue(name: string): { value: number; dimension: Dimension } {
    const { at, dimension } = this.parameter(name);
    return { value: at(0, 0, 0), dimension };
  }

  get dimension(): number {
    return dimensionOf(this.space);
  }

  private parameter(name: string): Term {
    const known = this.values.get(name);
    if (known) return known;
    const place = `parameters.${name}`;
    if (this.pending.includes(name)) {
      const cycle = [...this.pending.slice(this.pending.indexOf(name)), name];
      throw new InputError(place, `it depends on itself, in the cycle ${cycle.join(' → ')}`);
    }
    if (this.pending.push(name) > LIMITS.expressionDepth) {
      throw new InputError(place, `parameters nest deeper than the limit of ${LIMITS.expressionDepth}`);
    }
    const term = this.term(this.formulas.get(name)!, place);
    this.pending.pop();
    this.values.set(name, term);
    return term;
  }

  private term(
    formula: Formula,
    place: string,
    variables: ReadonlyMap<string, Term> = new Map(),
    onUse?: (variable: string) => void,
  ): Term {
    const lookUp = (name: string): Term | undefined => {
      if (variables.has(name)) {
        onUse?.(name);
        if (!this.formulas.has(name)) return variables.get(name);
        throw new InputError(
          `parameters.${name}`,
          `it shadows the ${/^[xyzrt]$/.test(name) ? 'coordinate' : 'variable'} ${name}, which ${place} uses; rename it`,
        );
      }
      if (this.formulas.has(name)) return this.parameter(name);
      if (name === 'frequency' && this.frequency !== undefined) return constant(this.frequency);
      return CONSTANTS.has(name) ? constant(CONSTANTS.get(name)!) : undefined;
    };
    const names = {
      lookUp,
      isParameter: (name: string) => this.formulas.has(name),
      all: () => [...this.formulas.keys(), ...CONSTANTS.keys(), ...variables.keys()],
      metresPerUnit: this.metresPerUnit,
    };
    try {
      const term = typeof formula === 'number' ? constant(formula) : compile(formula, names);
      if (!term.varies && !Number.isFinite(term.at(0, 0, 0)))
        throw new ExpressionError('its value is not finite');
      return term;
    } catch (error) {
      const tooDeep = error instanceof RangeError;
      if (!(error instanceof ExpressionError) && !tooDeep) throw error;
      throw new InputError(
        place,
        `cannot use ${quoted(String(formula))}: ${tooDeep ? 'it nests too deeply' : error.message}`,
      );
    }
  }

  /** From the term's value, whose lengths are in the project's unit, to the unit of `quantity`. */
  private factor(term: Term, place: string, quantity: Quantity): number {
    const { unit, dimension } = QUANTITIES[quantity];
    const readings = [
      term.dimension,
      combined(term.dimension, term.coordinatePower, QUANTITIES.length.dimension),
    ];
    if (readings.some((reading) => sameDimension(reading, dimension))) {
      const hasSuffix = !sameDimension(term.dimension, NO_DIMENSION);
      return quantity !== 'length' && hasSuffix ? this.metresPerUnit ** dimension[0] : 1;
    }
    if (readings.some((reading) => sameDimension(reading, NO_DIMENSION))) return 1;
    throw new InputError(
      place,
      `has the wrong unit: it should be ${quantity === 'length' ? 'a length' : unit ? `in ${unit}` : 'a bare number'}`,
    );
  }
}
