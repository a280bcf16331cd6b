/** A form for any part of the declaration: which keys show, and which field each gets. A physics adds no code here. */
import { SegmentedControl } from '@mantine/core';
import type { ReactElement } from 'react';
import { drives, hasUseFor, suitsStudy } from '../../src-core/physics/presentation';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { copyOf } from '../document/paths';
import type { Parts, Signal } from '../document/signals';
import { axisIndex } from '../viewport/layers/parts';
import { useAxisNames } from './axes';
import { ChoiceField, SelectionField, SwitchField } from './Choices';
import { ComplexField } from './ComplexField';
import { useForm, type Values } from './context';
import { CurveField, type Curve } from './CurveField';
import { ListField, ObjectListField } from './Lists';
import { ObjectField } from './ObjectField';
import { followsClock, ScalarField, VectorField, type FieldProps } from './Quantities';
import { belongsTo, branchOf, isFormula, isSignal, labelOf, resolved, variesInTime } from './schema';
import { SignalField, SignalsField } from './SignalField';
import { spaceHasKey } from './spaces';
import { TextField } from './TextField';
import { mayVaryByAxis, ValueToggles } from './ValueToggles';
import { VariantField } from './VariantField';
import { isVelocity, VelocityField } from './VelocityField';
import { WaveformField } from './WaveformField';

/** Keys that are not listed in `only` are left out, and so are those in `except`. */
export function ObjectFields({
  node: given,
  value = {},
  path,
  dimension: outer,
  only,
  except = [],
}: Pick<FieldProps<object>, 'node' | 'value' | 'path' | 'dimension'> & {
  only?: string[];
  except?: string[];
}): ReactElement {
  const [node, values, { change, physics, project }] = [branchOf(given, value), value as Values, useForm()];
  const [dimension, axes] = [node.dimension ?? outer, useAxisNames()];
  const { properties = {}, required = [], oneOfKeys = [] } = node;
  const chosen = oneOfKeys.find((key) => values[key] !== undefined) ?? oneOfKeys[0];
  const isShown = (key: string): boolean =>
    properties[key].const === undefined &&
    !except.includes(key) &&
    belongsTo(physics, resolved(properties[key])) &&
    (dimension === 3 || !properties[key].only) &&
    (!project || values[key] !== undefined || (suitsStudy(project, key) && hasUseFor(project, key))) &&
    (!project || spaceHasKey(project, path, values, key, resolved(properties[key]))) &&
    (!oneOfKeys.includes(key) || key === chosen);
  const choose = (key: string): void =>
    change(
      path,
      copyOf({
        ...values,
        ...Object.fromEntries(oneOfKeys.map((own) => [own, own === key ? 0 : undefined])),
      }),
      labelOf(key),
    );
  return (
    <>
      {(only ?? Object.keys(properties)).filter(isShown).flatMap((key) => [
        key === chosen && (
          <SegmentedControl
            key="given"
            aria-label="What is given"
            value={chosen}
            data={oneOfKeys.map((own) => ({
              value: own,
              label: `Given ${labelOf(own, properties[own]).toLowerCase()}`,
            }))}
            onChange={choose}
          />
        ),
        <Field
          key={key}
          node={properties[key]}
          value={values[key]}
          path={[...path, key]}
          label={labelOf(key, resolved(properties[key])).replace(
            /^[xy](?=\(t\)$)/,
            (axis) => axes[axisIndex(axis)],
          )}
          dimension={dimension}
          isRequired={required.includes(key) || key === chosen}
        />,
      ])}
    </>
  );
}

export function Field(given: FieldProps): ReactElement | null {
  const form = useForm();
  const { value, path, isRequired } = given;
  const [whole, node] = [resolved(given.node), branchOf(given.node, value)];
  if (isSignal(whole)) return <SignalField {...given} node={whole} value={value as Signal} />;
  if (isVelocity(whole)) return <VelocityField {...given} node={whole} value={value as Formula[]} />;
  if (node.items && isSignal(node.items))
    return <SignalsField {...given} node={node} value={value as Signal[]} />;
  if (node.items && variesInTime(node)) {
    const { unit, variables, moreVariables } = node;
    const items = { ...node.items, unit, variables, moreVariables };
    return <SignalsField {...given} node={{ ...node, items }} value={value as Signal[]} />;
  }
  if (
    isFormula(node) &&
    (variesInTime(node) || (followsClock(form, node) && drives(form.project!, String(path.at(-1)))))
  )
    return <WaveformField {...given} node={node} value={value as Formula} />;
  if (whole.oneOf && !isRequired)
    return (
      <VariantField {...given} node={whole} value={value as { type: string }}>
        <ObjectFields {...given} value={value as object} />
      </VariantField>
    );
  const props = { ...given, node, aside: <ValueToggles {...given} /> };
  if (node.isComplex) return <ComplexField {...props} value={value as Parts} />;
  if (whole.anyOf?.some(({ columns }) => columns))
    return <CurveField {...given} node={whole} value={value as Curve} />;
  if (node.names === 'selection') return <SelectionField {...props} value={value as string[]} />;
  if (node.enum || node.names) return <ChoiceField {...props} value={value as string} />;
  if (node.type === 'boolean') return <SwitchField {...props} value={value as boolean} />;
  if (node.items && resolved(node.items).initial)
    return <ObjectListField {...props} value={value as Values[]} Entry={ObjectFields} />;
  if (node.type === 'array') {
    const isVector = node.perAxis && !(value as unknown[] | undefined)?.some(Array.isArray);
    return isVector ? (
      <VectorField
        {...props}
        isRequired={isRequired || mayVaryByAxis(whole, given)}
        value={value as Formula[]}
      />
    ) : (
      <ListField {...props} value={value as unknown[]} Entry={Field} />
    );
  }
  if (node.properties)
    return (
      <ObjectField
        {...props}
        value={value as Values}
        fieldsExcept={(keys) => <ObjectFields {...props} value={value as Values} except={keys} />}
      />
    );
  if (isFormula(node) && path.at(-1) !== 'group') return <ScalarField {...props} value={value as Formula} />;
  return <TextField {...props} />;
}
