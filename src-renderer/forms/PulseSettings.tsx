/** The settings of a ready pulse, which rewrite its formula. */
import { useState, type ReactElement } from 'react';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { formulaOfPulse, withUnits, type Pulse, type Setting } from '../document/wave-pulses';
import { useForm } from './context';
import { ScalarField, type FieldProps } from './Quantities';
import type { Node } from './schema';

const SETTINGS: Record<Exclude<Setting, 'amplitude'>, Node> = {
  centre: { title: 'Centre', unit: 's', description: 'When the pulse is half over.' },
  width: { title: 'Width', unit: 's', description: 'From the centre to where its envelope is down to 1/e.' },
  frequency: { title: 'Frequency', unit: 'Hz', description: 'At which its spectrum peaks.' },
};

/** `node` is that of the formula. */
export function PulseSettings({ node, value, path, label, dimension }: FieldProps<Pulse>): ReactElement {
  const [{ change, values }, [typed, setTyped]] = [useForm(), useState<Pulse>()];
  const written = (pulse: Pulse): string => formulaOfPulse(withUnits(pulse, values));
  // A bare number stays as it is being typed, though the formula has it with a unit.
  const shown = typed && written(typed) === formulaOfPulse(value!) ? typed : value!;
  const set = (pulse: Pulse): void => {
    setTyped(pulse);
    change(path, written(pulse), label, true);
  };
  const height = { ...node, title: 'Height', description: 'Of its peak, or of its envelope.' };
  const all = {
    amplitude: node.variables === 'time' ? { ...height, variables: undefined } : height,
    ...SETTINGS,
  };
  return (
    <div className="fields inset" role="group" aria-label={`${value!.kind} pulse`}>
      <p className="help">{`${value!.kind} pulse`}</p>
      {Object.entries(all).map(
        ([name, own]) =>
          name in value! && (
            <ScalarField
              key={name}
              node={own}
              value={shown[name as Setting]}
              path={[...path, name]}
              label={own.title!}
              dimension={dimension}
              isRequired
              onChange={(next) => set({ ...shown, [name]: next as Formula })}
            />
          ),
      )}
    </div>
  );
}
