import { Text, TextInput } from '@mantine/core';
import { useState, type ReactElement } from 'react';
import type { Formula } from '../../src-core/project/expressions/evaluator';

interface Props {
  label: string;
  value: Formula | undefined;
  unit?: string;
  placeholder?: string;
  error?: string;
  onChange(value: Formula): void;
}

function formulaOf(text: string): Formula {
  return /^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** A number or an expression. What is typed stays as typed, such as "1." on the way to "1.5". */
export function FormulaInput({ value = '', unit, onChange, ...rest }: Props): ReactElement {
  const [typed, setTyped] = useState('');
  return (
    <TextInput
      {...rest}
      size="xs"
      value={formulaOf(typed) === value ? typed : String(value)}
      spellCheck={false}
      rightSection={
        unit && (
          <Text size="xs" c="gray.7">
            {unit}
          </Text>
        )
      }
      rightSectionWidth={36}
      onChange={({ currentTarget: { value: text } }) => {
        setTyped(text);
        onChange(formulaOf(text));
      }}
    />
  );
}
