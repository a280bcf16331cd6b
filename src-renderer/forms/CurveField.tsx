/** A B-H curve: a formula, or a table that is pasted or loaded. */
import { Button } from '@mantine/core';
import { useState, type ReactElement } from 'react';
import { range } from '../../src-core/algebra/collections';
import type { Row as TableRow } from '../../src-core/physics/magnetostatics/curve';
import { MOST_TABLE_BYTES, readCurveText } from '../../src-core/physics/magnetostatics/curve-text';
import { unlessRefused } from '../../src-core/project/errors';
import type { Evaluator, Formula } from '../../src-core/project/expressions/evaluator';
import { placeOf } from '../../src-core/project/schema/validate';
import { FittedChart } from '../results/FittedChart';
import { useForm } from './context';
import { ScalarField, type FieldProps } from './Quantities';
import { Row } from './Row';
import { branchOf } from './schema';
import { TableEditor, TableRows } from './TableEditor';

export type Curve = Formula | TableRow[];

/** From 1 to 5e5 A/m. */
function samplesOf(formula: Formula, variable: string, values: Evaluator): TableRow[] {
  const curve = values.functionOf(variable, formula, '', 'fluxDensity');
  return range(58).map((k) => [10 ** (k / 10), curve(10 ** (k / 10))]);
}

export function CurveField(props: FieldProps<Curve>): ReactElement {
  const { node, value, path, label } = props;
  const { change, values, problem } = useForm();
  const [read, setRead] = useState<{ rows: TableRow[]; notes: string[] }>();
  const [columns, asFormula] = [branchOf(node, []).columns!, branchOf(node, '')];
  const [table, formula] = Array.isArray(value) ? [value] : [undefined, value];
  const plotted =
    table ??
    (formula !== undefined &&
      values &&
      unlessRefused(() => samplesOf(formula, asFormula.variables!, values)));

  const take = (text: string): void => {
    const found = readCurveText(text);
    change(path, found.rows, label);
    setRead(found);
  };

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
      <TableEditor
        {...{ label, columns }}
        rows={table}
        example={'0; 0\n100; 0,5'}
        accept=".csv,.tsv,.txt,.tab,.dat,.bh"
        mostBytes={MOST_TABLE_BYTES}
        onText={take}
      />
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
      {table && <TableRows {...{ label, columns }} rows={table} />}
    </>
  );
}
