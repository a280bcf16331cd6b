/** A number that may have an imaginary part, under exp(+jωt). */
import { ActionIcon, Tooltip } from '@mantine/core';
import type { ReactElement } from 'react';
import type { Parts } from '../document/signals';
import { useForm } from './context';
import { ScalarField, type FieldProps } from './Quantities';
import { branchOf } from './schema';

export function ComplexToggle({ node, value, path, label }: FieldProps): ReactElement {
  const [{ change }, isComplex] = [useForm(), typeof value === 'object'];
  const usual = Number(branchOf(node, undefined).placeholder) || 1;
  return (
    <Tooltip label="A complex value, under exp(+jωt)">
      <ActionIcon
        size={18}
        variant={isComplex ? 'light' : 'subtle'}
        aria-label={`${label}: a complex value`}
        aria-pressed={isComplex}
        onClick={() => change(path, isComplex ? (value as Parts).re : { re: value ?? usual, im: 0 }, label)}
      >
        <i style={{ fontSize: 12, fontWeight: 600 }}>j</i>
      </ActionIcon>
    </Tooltip>
  );
}

export function ComplexField({
  node,
  value,
  path,
  label,
  dimension,
  aside,
}: FieldProps<Parts>): ReactElement {
  const part = (key: keyof Parts) => ({
    node: node.properties![key],
    value: value![key],
    path: [...path, key],
    dimension,
  });
  return (
    <>
      <ScalarField {...part('re')} label={`${label}, real`} aside={aside} isRequired />
      <ScalarField {...part('im')} label={`${label}, imaginary`} isRequired />
    </>
  );
}
