/** An object that may be left out, and is of one of several types. */
import { NativeSelect } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';
import { placeOf } from '../../src-core/project/schema/validate';
import { useForm } from './context';
import type { FieldProps } from './Quantities';
import { Row } from './Row';
import { initialOf, labelOf, typesOf, variantOf } from './schema';

export function VariantField({
  node,
  value,
  path,
  label,
  dimension,
  children,
}: FieldProps<{ type: string }> & { children: ReactNode }): ReactElement {
  const { change, problem } = useForm();
  return (
    <>
      <Row
        label={label}
        help={node.description}
        fault={problem?.place === placeOf(path) ? problem.reason : undefined}
      >
        <NativeSelect
          aria-label={label}
          value={value?.type ?? ''}
          data={[
            { value: '', label: 'None' },
            ...typesOf(node).map((type) => ({ value: type, label: labelOf(type) })),
          ]}
          onChange={({ currentTarget: { value: type } }) =>
            change(path, type ? initialOf(variantOf(node, type), dimension) : undefined, label)
          }
        />
      </Row>
      {value && (
        <div className="fields inset" role="group" aria-label={label}>
          {children}
        </div>
      )}
    </>
  );
}
