/** Numbers and vectors with their units, checked as they are typed. */
import { useId, type ReactElement, type ReactNode } from 'react';
import { TREE_VARIABLES } from '../../src-core/physics/tree/model';
import { attempt, InputError } from '../../src-core/project/errors';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { quantityWithUnit } from '../../src-core/project/expressions/units';
import { formatShort, formatWithUnit } from '../../src-core/project/format-number';
import { placeOf } from '../../src-core/project/schema/validate';
import type { Path } from '../document/paths';
import { hasClock } from '../document/transport';
import { useAxisNames } from './axes';
import { useForm, type Form } from './context';
import { FormulaInput } from './FormulaInput';
import { Row } from './Row';
import { unitOf, variesInTime, type Node } from './schema';
import { unitOnLine } from './spaces';
import { unitLabel } from './units';

export interface FieldProps<Value = unknown> {
  node: Node;
  value: Value | undefined;
  path: Path;
  label: string;
  dimension: number;
  isRequired: boolean;
  aside?: ReactNode;
  /** In place of the form's own way to set this path. */
  onChange?(value: unknown, isTyping: boolean): void;
}

/** Components with a longer formula stand one above the other. */
const LONGEST_BESIDE = 11;

function declaredUnit({ values, project }: Form, node: Node): string {
  const unit = unitOf(node, values?.space);
  return project ? unitOnLine(project, unit) : unit;
}

function shownUnit(form: Form, node: Node): string {
  const unit = declaredUnit(form, node);
  return unit === 'length' ? unitLabel(form.lengthUnit) : unit;
}

/** Whether the study lets it use the time, whatever its declaration says. */
export const followsClock = ({ project }: Form, node: Node): boolean =>
  (node.variables === 'space' || node.variables === 'time') && !!project && hasClock(project);

/** Its value if it is a constant expression, or what is wrong with it. */
export function reading(
  form: Form,
  node: Node,
  formula: Formula | undefined,
  path: Path,
): { value?: number; fault?: string } {
  const { values, problem } = form;
  const place = placeOf(path);
  if (formula === '') return { fault: 'Type a number or an expression.' };
  const quantity = quantityWithUnit(declaredUnit(form, node));
  const more = values?.space === 'tree' ? TREE_VARIABLES : node.moreVariables;
  const value = attempt(() => {
    if (formula === undefined || !values) return undefined;
    if (node.variables === 'time') return void values.ofTime(formula, place, quantity ?? 'number');
    if (node.variables && node.variables !== 'space')
      return void values.functionOf(node.variables, formula, place, quantity ?? 'number');
    if (variesInTime(node) || followsClock(form, node)) {
      const others = (more ?? []).filter((name) => name !== 't');
      return values.ofSpaceAndTime(formula, place, quantity ?? 'number', others).constant;
    }
    return node.variables
      ? values.spatial(formula, place, quantity, more).constant
      : values.number(formula, place, quantity);
  });
  if (value instanceof InputError) return { fault: value.reason };
  return problem?.place === place ? { fault: problem.reason } : { value };
}

export function ScalarField({
  node,
  value,
  path,
  label,
  isRequired,
  aside,
  isWide,
  onChange,
}: FieldProps<Formula> & { isWide?: boolean }): ReactElement {
  const [form, faultId] = [useForm(), useId()];
  const [unit, { value: number, fault }] = [shownUnit(form, node), reading(form, node, value, path)];
  const note =
    typeof value === 'string' &&
    number !== undefined &&
    `= ${unit === 'Hz' || unit === 's' ? formatWithUnit(number, unit, 6) : `${formatShort(number, 6)} ${unit}`}`;
  const change = onChange ?? ((next: unknown) => form.change(path, next, label, true));
  return (
    <Row
      label={label}
      help={node.description}
      note={note || undefined}
      {...{ aside, isWide, fault, faultId }}
    >
      <FormulaInput
        {...{ label, value, unit }}
        placeholder={node.placeholder}
        faultId={fault && faultId}
        onChange={(next) => change(next ?? (isRequired ? '' : undefined), true)}
      />
    </Row>
  );
}

export function VectorField({
  node,
  value,
  path,
  label,
  dimension,
  isRequired,
  aside,
  onChange,
}: FieldProps<Formula[]>): ReactElement {
  const [form, faultId, axes] = [useForm(), useId(), useAxisNames()];
  const components = value ?? Array<undefined>(node.dimension ?? dimension).fill(undefined);
  const readings = components.map((formula, k) => reading(form, node, formula, [...path, k]));
  const whole = form.problem?.place === placeOf(path) ? form.problem.reason : undefined;
  const [unit, fault] = [shownUnit(form, node), readings.find((own) => own.fault)?.fault ?? whole];
  const isComputed =
    value?.some((formula) => typeof formula === 'string') && readings.every((own) => own.value !== undefined);
  const note = isComputed
    ? `= ${readings.map((own) => formatShort(own.value!, 6)).join(', ')} ${unit}`
    : undefined;
  const change = (index: number, formula: Formula | undefined): void => {
    const next = components.map((own, k) => (k === index ? (formula ?? (isRequired ? '' : 0)) : (own ?? 0)));
    const kept = !isRequired && formula === undefined && next.every((own) => own === 0) ? undefined : next;
    if (onChange) onChange(kept, true);
    else form.change(path, kept, label, true);
  };
  return (
    <Row
      label={unit ? `${label} (${unit})` : label}
      help={node.description}
      isWide
      isStacked={
        node.variables === 'space' && components.some((own) => String(own ?? '').length > LONGEST_BESIDE)
      }
      {...{ aside, note, fault, faultId }}
    >
      {components.map((formula, k) => (
        <FormulaInput
          key={k}
          label={`${label} ${axes[k]}`}
          prefix={axes[k]}
          value={formula}
          placeholder={value ? undefined : '0'}
          faultId={(readings[k].fault ?? whole) && faultId}
          onChange={(next) => change(k, next)}
        />
      ))}
    </Row>
  );
}
