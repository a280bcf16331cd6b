/** An object within a form: under a fold, or under a checkbox if it may be left out and has a first value. */
import { Checkbox } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';
import { FormContext, useForm, type Form, type Values } from './context';
import { Fold } from './Fold';
import { newValueAt } from './new-value';
import type { FieldProps } from './Quantities';

/** An optional object is there for as long as it holds something. */
export function Optional({
  value,
  path,
  children,
}: Pick<FieldProps<object>, 'value' | 'path'> & { children: ReactNode }): ReactElement {
  const form = useForm();
  const change: Form['change'] = (inner, next, ...rest) => {
    const isEmptied =
      next === undefined &&
      inner.length === path.length + 1 &&
      Object.keys(value ?? {}).every((key) => key === inner.at(-1));
    form.change(isEmptied ? path : inner, next, ...rest);
  };
  return <FormContext value={{ ...form, change }}>{children}</FormContext>;
}

export function ObjectField({
  node,
  value,
  path,
  label,
  dimension,
  isRequired,
  fieldsExcept,
}: FieldProps<Values> & { fieldsExcept(keys: string[]): ReactNode }): ReactElement {
  const form = useForm();
  const type = typeof value?.type === 'string' ? value.type : undefined;
  // A profile is named and placed by the solid that it makes.
  const unused = node.dimension ? ['name', 'transform'].filter((key) => value?.[key] === undefined) : [];
  const fields = fieldsExcept([...(type === 'import' ? ['file', 'data'] : []), ...unused]);
  if (!isRequired && node.initial) {
    return (
      <>
        <Checkbox
          label={label}
          description={node.description}
          checked={value !== undefined}
          onChange={({ currentTarget }) =>
            form.change(
              path,
              currentTarget.checked ? newValueAt(form, path, node, dimension) : undefined,
              label,
            )
          }
        />
        {value && (
          <div className="fields inset" role="group" aria-label={label}>
            {fields}
          </div>
        )}
      </>
    );
  }
  const title = [label, type, typeof value?.name === 'string' && `“${value.name}”`]
    .filter(Boolean)
    .join(' · ');
  return (
    <Fold label={title} isOpenAtFirst={isRequired ? typeof path.at(-1) !== 'number' : value !== undefined}>
      {isRequired ? (
        fields
      ) : (
        <Optional value={value} path={path}>
          {fields}
        </Optional>
      )}
    </Fold>
  );
}
