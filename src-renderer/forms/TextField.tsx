import type { ReactElement } from 'react';
import { InputError } from '../../src-core/project/errors';
import { useForm } from './context';
import { NameInput } from './NameInput';
import type { FieldProps } from './Quantities';
import { Row } from './Row';

export function TextField({ node, value, path, label, isRequired }: FieldProps): ReactElement {
  const { change } = useForm();
  const commit = (text: string): void => {
    if (!text && isRequired) throw new InputError('', 'This must not be empty.');
    change(path, text || undefined, label);
  };
  return (
    <Row label={label} help={node.description}>
      <NameInput
        label={label}
        value={value?.toString()}
        placeholder={node.placeholder}
        maxLength={path.at(-1) === 'description' ? 2000 : undefined}
        onCommit={commit}
      />
    </Row>
  );
}
