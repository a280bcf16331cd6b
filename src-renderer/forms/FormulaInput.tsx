import { TextInput } from '@mantine/core';
import { useState, type ReactElement } from 'react';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { formulaOf } from '../../src-core/project/resolve/formula-text';
import { endGesture } from '../document/editing';

interface Props {
  label: string;
  value: Formula | undefined;
  unit?: string;
  /** A letter before the text, for a component. */
  prefix?: string;
  placeholder?: string;
  /** The id of the message that says what is wrong. */
  faultId?: string;
  /** Gets nothing for an empty field. */
  onChange(value: Formula | undefined): void;
}

/** A number or an expression. What is typed stays as typed, such as "1." on the way to "1.5". */
export function FormulaInput({
  label,
  value,
  unit,
  prefix,
  placeholder,
  faultId,
  onChange,
}: Props): ReactElement {
  const [typed, setTyped] = useState<string>();
  // An empty component stands for zero.
  const isOwn = typed !== undefined && (typed.trim() ? formulaOf(typed) === value : !value);
  return (
    <TextInput
      className="formula"
      aria-label={label}
      error={faultId !== undefined}
      attributes={{ input: { 'aria-errormessage': faultId } }}
      value={isOwn ? typed : String(value ?? '')}
      title={typeof value === 'string' ? value : undefined}
      placeholder={placeholder}
      spellCheck={false}
      autoComplete="off"
      leftSection={prefix}
      leftSectionWidth={18}
      rightSection={unit || undefined}
      rightSectionWidth={unit ? 14 + 7 * unit.length : undefined}
      leftSectionPointerEvents="none"
      rightSectionPointerEvents="none"
      onFocus={({ currentTarget }) => currentTarget.select()}
      onBlur={() => [setTyped(undefined), endGesture()]}
      onKeyDown={({ key }) => key === 'Enter' && endGesture()}
      onChange={({ currentTarget: { value: text } }) => {
        setTyped(text);
        onChange(text.trim() ? formulaOf(text) : undefined);
      }}
    />
  );
}
