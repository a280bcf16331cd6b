/** Controls for the view's own numbers, which are plain: an expression is worked out as it is typed. */
import { ActionIcon, Button, SegmentedControl, Slider, Tooltip, type ButtonProps } from '@mantine/core';
import type { Icon as TablerIcon } from '@tabler/icons-react';
import { useId, useState, type ReactElement, type ReactNode } from 'react';
import { diagonalOf, isEmpty } from '../../src-core/geometry/bounds';
import { attempt, InputError } from '../../src-core/project/errors';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { quantityWithUnit } from '../../src-core/project/expressions/units';
import { commandNamed, isEnabled, runCommand } from '../commands/registry';
import { endGesture } from '../document/editing';
import { roundSize, tidy } from '../document/operations/formulas';
import { projectOf, useApp } from '../document/store';
import { valuesOf } from '../document/validity';
import { FormulaInput } from '../forms/FormulaInput';
import { Row } from '../forms/Row';
import { unitLabel } from '../forms/units';
import { middlePlane, type Slice } from '../results/figure';
import { axisIndex } from '../viewport/layers/parts';

interface NumberProps {
  label: string;
  value: number | undefined;
  unit?: string;
  placeholder?: string;
  /** Tells what is wrong with a number, if something is. */
  check?(value: number): string | false;
  onChange(value: number | undefined): void;
}

export function NumberRow({
  label,
  value,
  unit = '',
  placeholder,
  check,
  onChange,
}: NumberProps): ReactElement {
  const [project, faultId] = [useApp(projectOf), useId()];
  const [typed, setTyped] = useState<{ formula: Formula; over: number | undefined; fault?: string }>();
  const quantity = quantityWithUnit(unit);
  const own = typed?.over === value ? typed : undefined;
  const change = (formula: Formula | undefined): void => {
    const number =
      formula === undefined ? undefined : attempt(() => valuesOf(project)?.number(formula, '', quantity));
    const fault =
      number instanceof InputError ? number.reason : (number !== undefined && check?.(number)) || undefined;
    setTyped({
      formula: formula ?? '',
      over: fault || (number === undefined && !placeholder) ? value : (number as number),
      fault,
    });
    if (!fault && (number !== undefined || placeholder)) onChange(number as number | undefined);
  };
  return (
    <Row label={label} fault={own?.fault} faultId={faultId}>
      <FormulaInput
        {...{ label, placeholder }}
        unit={unit === 'length' ? unitLabel(project.lengthUnit ?? 'm') : unit}
        value={own ? own.formula : value}
        faultId={own?.fault && faultId}
        onChange={change}
      />
    </Row>
  );
}

export function CountRow({ most, ...props }: Omit<NumberProps, 'check'> & { most: number }): ReactElement {
  return (
    <NumberRow
      {...props}
      check={(count) =>
        !(Number.isInteger(count) && count >= 0 && count <= most) && `A whole number from 0 to ${most}.`
      }
    />
  );
}

export function endScrubbing(): void {
  useApp.setState({ isScrubbing: false });
  endGesture();
}

/** A plane across an axis. It slides within the bodies, and `beyond` them by that share of their size. */
export function PlaneControl({
  label,
  plane,
  beyond,
  aside,
  onChange,
}: {
  label: string;
  plane: Slice;
  beyond: number;
  aside?: ReactNode;
  onChange(plane: Slice): void;
}): ReactElement {
  const preview = useApp((state) => state.preview);
  const bounds =
    preview && !isEmpty(preview.bounds) ? preview.bounds : ({ min: [-1, -1, -1], max: [1, 1, 1] } as const);
  const [axis, size] = [axisIndex(plane.axis), diagonalOf(bounds)];
  const step = roundSize(size / 200);
  const [low, high] = [
    Math.floor((bounds.min[axis] - beyond * size) / step),
    Math.ceil((bounds.max[axis] + beyond * size) / step),
  ];
  const slide = (steps: number): void => {
    useApp.setState({ isScrubbing: true });
    onChange({ ...plane, at: tidy(steps * step) });
  };
  return (
    <div className="fields" role="group" aria-label={label}>
      <div className="plane">
        <SegmentedControl
          aria-label={`Axis across ${label}`}
          data={['x', 'y', 'z']}
          value={plane.axis}
          onChange={(next) => [onChange(middlePlane(preview, next as Slice['axis'])), endGesture()]}
        />
        <Slider
          size="sm"
          flex={1}
          min={low}
          max={high}
          label={null}
          thumbLabel={`Position of ${label}`}
          value={Math.round(plane.at / step)}
          onChange={slide}
          onChangeEnd={endScrubbing}
        />
        {aside}
      </div>
      <NumberRow
        label={`At ${plane.axis}`}
        unit="length"
        value={plane.at}
        onChange={(at) => onChange({ ...plane, at: at! })}
      />
    </div>
  );
}

export function CommandButton({
  id,
  children,
  ...look
}: { id: string; children?: ReactNode } & ButtonProps): ReactElement {
  const { label, icon: Icon } = commandNamed(id);
  const enabled = useApp((state) => isEnabled(commandNamed(id), state));
  return (
    <Button
      variant="default"
      leftSection={Icon && <Icon size={14} />}
      disabled={!enabled}
      onClick={() => runCommand(id)}
      {...look}
    >
      {children ?? label}
    </Button>
  );
}

export function CommandIcon({
  id,
  size = 28,
  icon,
}: {
  id: string;
  size?: number;
  icon?: TablerIcon;
}): ReactElement {
  const command = commandNamed(id);
  const [enabled, active] = [
    useApp((state) => isEnabled(command, state)),
    useApp((state) => command.isActive?.(state)),
  ];
  const Icon = icon ?? command.icon!;
  return (
    <Tooltip label={command.hint}>
      <ActionIcon
        size={size}
        variant={active ? 'light' : 'subtle'}
        color={active ? 'blue' : 'gray'}
        aria-label={command.label}
        aria-pressed={active}
        disabled={!enabled}
        onClick={() => runCommand(id)}
      >
        <Icon size={Math.round(0.62 * size)} stroke={1.6} />
      </ActionIcon>
    </Tooltip>
  );
}
