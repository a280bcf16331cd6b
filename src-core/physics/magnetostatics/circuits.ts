/** Coils in series, whatever their currents are made of. */
import { InputError, quoted } from '../../project/errors';
import type { Evaluator, Formula } from '../../project/expressions/evaluator';
import type { Body } from '../../project/model';
import { resolveSelection, selectionText } from '../../project/resolve/model';
import { checkObstacles, selectBodies } from '../scalar/resolve';

/** Turns are negative in a body that is wound against the current. */
export interface CircuitOf<Current, Extra = unknown> {
  name: string;
  place: string;
  current: Current;
  coils: ({ body: number; turns: number } & Extra)[];
}

interface CoilInput {
  name?: string;
  on: string | string[];
  turns?: Formula;
}

export interface CoilRules<Input, Current, Extra> {
  currentOf(input: Input, place: string): Current;
  /** 1 for equal currents, −1 for opposite ones, and else nothing. */
  signBetween(first: Current, second: Current): number | undefined;
  /** Refuses a body that cannot be this coil. The places are those of the condition and of the selection. */
  coilOf(input: Input, body: number, turns: number, places: { condition: string; on: string }): Extra;
}

export function resolveCircuits<Input extends CoilInput, Current, Extra>(
  conditions: readonly Input[],
  values: Evaluator,
  bodies: readonly Body[],
  rules: CoilRules<Input, Current, Extra>,
): CircuitOf<Current, Extra>[] {
  const [circuits, taken] = [new Map<string, CircuitOf<Current, Extra>>(), new Map<number, string>()];
  conditions.forEach((input, k) => {
    const place = `physics.conditions[${k}]`;
    const on = selectBodies(resolveSelection(input.on, `${place}.on`, bodies), 'a coil is a whole body');
    const [current, turns] = [
      rules.currentOf(input, `${place}.current`),
      values.number(input.turns ?? 1, `${place}.turns`),
    ];
    if (!turns) throw new InputError(`${place}.turns`, 'must not be zero');
    const name = input.name ?? on.map(selectionText).join('+');
    const circuit = circuits.get(name) ?? { name, place, current, coils: [] };
    const sign = rules.signBetween(current, circuit.current);
    if (!sign)
      throw new InputError(
        `${place}.current`,
        `must be that of ${circuit.place} or its opposite, since both are in series as ${quoted(name)}`,
      );
    for (const selection of on) {
      const body = bodies.findIndex((own) => own.name === selection.body);
      if (taken.has(body))
        throw new InputError(
          selection.place,
          `${quoted(selection.body)} already has a condition, ${taken.get(body)}`,
        );
      taken.set(body, place);
      circuit.coils.push({
        body,
        turns: sign * turns,
        ...rules.coilOf(input, body, turns, { condition: place, on: selection.place }),
      });
    }
    circuits.set(name, circuit);
  });
  checkObstacles(bodies, [{ on: [...taken.keys()].map((body) => ({ place: '', body: bodies[body].name })) }]);
  return [...circuits.values()];
}
