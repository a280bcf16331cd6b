/** A table of two columns, which is pasted, typed or loaded as text. */
import { Button, FileButton, Group, Textarea } from '@mantine/core';
import { useId, useRef, useState, type ReactElement } from 'react';
import { decodeText } from '../../src-core/formats/encoding';
import { attempt, InputError } from '../../src-core/project/errors';
import { formatBytes, formatShort } from '../../src-core/project/format-number';
import { reporting } from '../document/store';

const SHOWN_ROWS = 200;

interface Table {
  label: string;
  columns: string[];
  rows?: readonly (readonly number[])[];
}

export function TableRows({ label, columns, rows }: Required<Table>): ReactElement {
  return (
    <div className="curve-rows" role="group" aria-label={`Rows of the ${label}`} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {['Row', ...columns].map((column) => (
              <th key={column}>{column}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, SHOWN_ROWS).map((row, k) => (
            <tr key={k}>
              <th scope="row">{k + 1}</th>
              {row.map((cell, column) => (
                <td key={column}>{formatShort(cell, 6)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > SHOWN_ROWS && <p className="help">{`And ${rows.length - SHOWN_ROWS} more rows.`}</p>}
    </div>
  );
}

interface Props extends Table {
  /** Rows that the empty box shows. */
  example: string;
  /** The extensions of its files. */
  accept: string;
  mostBytes: number;
  /** It throws to refuse. */
  onText(text: string): void;
}

export function TableEditor({
  label,
  columns,
  rows,
  example,
  accept,
  mostBytes,
  onText,
}: Props): ReactElement {
  const [[draft, setDraft], faultId] = [useState<{ text: string; fault?: string }>(), useId()];
  const resetFile = useRef<() => void>(null);
  /** Text that is refused stays in the box, to be mended there. */
  const take = (text: string): void => {
    const outcome = attempt(() => onText(text));
    setDraft(outcome instanceof InputError ? { text, fault: outcome.message } : undefined);
  };
  const load = async (file: File): Promise<void> => {
    // Or choosing the same file again, once it is mended, would do nothing.
    resetFile.current?.();
    if (file.size > mostBytes)
      throw new InputError(file.name, `is larger than the limit of ${formatBytes(mostBytes)} for a table`);
    take(decodeText(new Uint8Array(await file.arrayBuffer())));
  };
  const open = (): void =>
    setDraft({ text: rows ? [columns, ...rows].map((row) => row.join(', ')).join('\n') : '' });

  if (!draft)
    return (
      <Group gap={6} grow>
        <Button variant="default" px={4} onClick={open}>
          {rows ? 'Edit or paste…' : 'Paste a table…'}
        </Button>
        <FileButton
          resetRef={resetFile}
          accept={accept}
          onChange={(file) => void (file && reporting(() => load(file)))}
        >
          {(button) => (
            <Button variant="default" px={4} {...button}>
              Load CSV…
            </Button>
          )}
        </FileButton>
      </Group>
    );
  return (
    <>
      <Textarea
        size="xs"
        rows={8}
        wrap="off"
        autoFocus
        spellCheck={false}
        aria-label={`Table of the ${label}`}
        placeholder={`${columns.join('; ')}\n${example}\n…`}
        error={!!draft.fault}
        attributes={{ input: { 'aria-errormessage': draft.fault && faultId } }}
        data-own-undo
        value={draft.text}
        onChange={({ currentTarget }) => setDraft({ ...draft, text: currentTarget.value })}
      />
      {draft.fault && (
        <div className="row-fault" id={faultId} role="alert">
          {draft.fault[0].toUpperCase() + draft.fault.slice(1)}
        </div>
      )}
      <Group justify="end" gap={6}>
        <Button variant="default" onClick={() => setDraft(undefined)}>
          Cancel
        </Button>
        <Button onClick={() => take(draft.text)}>Use the table</Button>
      </Group>
    </>
  );
}
