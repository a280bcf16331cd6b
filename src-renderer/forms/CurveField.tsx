/** A B-H curve: a formula, or a table that is pasted or loaded. */
import { Button, FileButton, Group, Textarea } from '@mantine/core';
import { useId, useRef, useState, type ReactElement } from 'react';
import { range } from '../../src-core/algebra/collections';
import { decodeText } from '../../src-core/formats/text';
import type { Row as TableRow } from '../../src-core/physics/magnetostatics/curve';
import { MOST_TABLE_BYTES, readCurveText } from '../../src-core/physics/magnetostatics/curve-text';
import { attempt, InputError, unlessRefused } from '../../src-core/project/errors';
import type { Evaluator, Formula } from '../../src-core/project/expressions/evaluator';
import { formatBytes, formatShort } from '../../src-core/project/format-number';
import { placeOf } from '../../src-core/project/schema/validate';
import { reporting } from '../document/store';
import { FittedChart } from '../results/FittedChart';
import { useForm } from './context';
import { ScalarField, type FieldProps } from './Quantities';
import { Row } from './Row';
import { branchOf } from './schema';

export type Curve = Formula | TableRow[];

const SHOWN_ROWS = 200;

/** From 1 to 5e5 A/m. */
function samplesOf(formula: Formula, variable: string, values: Evaluator): TableRow[] {
  const curve = values.functionOf(variable, formula, '', 'fluxDensity');
  return range(58).map((k) => [10 ** (k / 10), curve(10 ** (k / 10))]);
}

function Rows({
  label,
  columns,
  rows,
}: {
  label: string;
  columns: string[];
  rows: TableRow[];
}): ReactElement {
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

export function CurveField(props: FieldProps<Curve>): ReactElement {
  const { node, value, path, label } = props;
  const [{ change, values, problem }, faultId] = [useForm(), useId()];
  const [draft, setDraft] = useState<{ text: string; fault?: string }>();
  const [read, setRead] = useState<{ rows: TableRow[]; notes: string[] }>();
  const resetFile = useRef<() => void>(null);
  const [columns, asFormula] = [branchOf(node, []).columns!, branchOf(node, '')];
  const [table, formula] = Array.isArray(value) ? [value] : [undefined, value];
  const plotted =
    table ??
    (formula !== undefined &&
      values &&
      unlessRefused(() => samplesOf(formula, asFormula.variables!, values)));

  /** Text that is refused stays in the box, to be mended there. */
  const take = (text: string): void => {
    const found = attempt(() => readCurveText(text));
    if (found instanceof InputError) return setDraft({ text, fault: found.message });
    change(path, found.rows, label);
    setRead(found);
    setDraft(undefined);
  };
  const load = async (file: File): Promise<void> => {
    // Or choosing the same file again, once it is mended, would do nothing.
    resetFile.current?.();
    if (file.size > MOST_TABLE_BYTES)
      throw new InputError(
        file.name,
        `is larger than the limit of ${formatBytes(MOST_TABLE_BYTES)} for a table`,
      );
    take(decodeText(new Uint8Array(await file.arrayBuffer())));
  };
  const open = (): void =>
    setDraft({ text: table ? [columns, ...table].map((row) => row.join(', ')).join('\n') : '' });

  return (
    <>
      {table ? (
        <Row
          label={label}
          help={node.description}
          fault={problem?.place.startsWith(placeOf(path)) ? problem.reason : undefined}
          note={read?.rows === table ? read.notes.join(' ') : undefined}
        >
          <Button
            variant="subtle"
            color="gray"
            size="compact-xs"
            onClick={() => change(path, undefined, label)}
          >
            Remove the table
          </Button>
        </Row>
      ) : (
        <ScalarField {...props} node={{ ...asFormula, placeholder: 'A formula in H' }} value={formula} />
      )}
      {draft ? (
        <>
          <Textarea
            size="xs"
            rows={8}
            wrap="off"
            autoFocus
            spellCheck={false}
            aria-label={`Table of the ${label}`}
            placeholder={`${columns.join('; ')}\n0; 0\n100; 0,5\n…`}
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
      ) : (
        <Group gap={6} grow>
          <Button variant="default" px={4} onClick={open}>
            {table ? 'Edit or paste…' : 'Paste a table…'}
          </Button>
          <FileButton
            resetRef={resetFile}
            accept=".csv,.tsv,.txt,.tab,.dat,.bh"
            onChange={(file) => void (file && reporting(() => load(file)))}
          >
            {(button) => (
              <Button variant="default" px={4} {...button}>
                Load CSV…
              </Button>
            )}
          </FileButton>
        </Group>
      )}
      {plotted && (
        <div className="curve-plot">
          <FittedChart
            chart={{
              title: label,
              x: { label: columns[0], log: true },
              y: { label: columns[1] },
              series: [
                { name: '', points: plotted.map(([H, B]) => [H || NaN, B]), isMarked: plotted.length < 40 },
              ],
            }}
          />
        </div>
      )}
      {table && <Rows {...{ label, columns }} rows={table} />}
    </>
  );
}
