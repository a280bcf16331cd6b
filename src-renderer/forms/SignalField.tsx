/** A source, in the forms that the study takes: a peak or a phasor at a frequency, and a waveform in time. */
import type { ReactElement } from 'react';
import { range } from '../../src-core/algebra/collections';
import { placeOf } from '../../src-core/project/schema/validate';
import { copyOf, setAt } from '../document/paths';
import { isParts, type Signal } from '../document/signals';
import { isTransient } from '../document/time';
import { useAxisNames } from './axes';
import { ComplexField, ComplexToggle } from './ComplexField';
import { FormContext, useForm, type Form } from './context';
import { ScalarField, type FieldProps } from './Quantities';
import { branchOf, resolved } from './schema';
import { WaveformField } from './WaveformField';

/** A value that does not suit the study is shown as it is, with its refusal. */
export function SignalField(props: FieldProps<Signal>): ReactElement {
  const [{ node, value, path }, { project, problem }] = [props, useForm()];
  const aside = <ComplexToggle {...props} value={value ?? (node.placeholder === '0' ? 0 : undefined)} />;
  if (isParts(value))
    return (
      <>
        <ComplexField {...props} node={branchOf(node, value)} value={value} aside={aside} />
        {problem?.place === placeOf(path) && (
          <div className="row-fault" role="alert">
            {problem.reason}
          </div>
        )}
      </>
    );
  if (typeof value === 'object' || (project && isTransient(project)))
    return <WaveformField {...props} value={value} />;
  const plain = branchOf(node, 0);
  return (
    <ScalarField
      {...props}
      node={plain.variables === 'time' ? { ...plain, variables: undefined } : plain}
      value={value}
      aside={aside}
      isWide={typeof path.at(-1) === 'number'}
    />
  );
}

/** One for each axis; round an axis, only the one along it. It is there while one of them is not zero. */
export function SignalsField({ node, value, path, label, dimension }: FieldProps<Signal[]>): ReactElement {
  const [form, axes] = [useForm(), useAxisNames()];
  const change: Form['change'] = (inner, next, ...rest) => {
    const all = range(dimension).map((k) => copyOf(value?.[k] ?? 0));
    setAt(all, inner.slice(path.length), next ?? 0);
    form.change(path, next === undefined && all.every((own) => own === 0) ? undefined : all, ...rest);
  };
  const shown = range(dimension).filter((k) => k > 0 || form.values?.space !== 'axisymmetric' || value?.[k]);
  return (
    <FormContext value={{ ...form, change }}>
      {shown.map((k) => (
        <SignalField
          key={k}
          node={{ ...resolved(node.items!), description: node.description, placeholder: '0' }}
          value={value?.[k]}
          path={[...path, k]}
          label={`${label} ${axes[k]}`}
          dimension={dimension}
          isRequired={false}
        />
      ))}
      {form.problem?.place === placeOf(path) && (
        <div className="row-fault" role="alert">
          {form.problem.reason}
        </div>
      )}
    </FormContext>
  );
}
