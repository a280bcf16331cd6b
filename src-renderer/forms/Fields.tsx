/** A form for any part of the declaration. A physics adds no code here. */
import { ActionIcon, Button, Checkbox, SegmentedControl, Tooltip } from '@mantine/core';
import { IconAxisX, IconPlus, IconX } from '@tabler/icons-react';
import { useState, type ReactElement, type ReactNode } from 'react';
import { presentationOf, suitsStudy } from '../../src-core/physics/presentation';
import { InputError } from '../../src-core/project/errors';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { withPulses } from '../document/operations/sources';
import { copyOf, valueAt, type Path } from '../document/paths';
import type { Parts, Signal } from '../document/signals';
import { useApp } from '../document/store';
import { hasPulses } from '../document/waves';
import { axisIndex } from '../viewport/layers/parts';
import { useAxisNames } from './axes';
import { ChoiceField, SelectionField, SwitchField } from './Choices';
import { ComplexField, ComplexToggle } from './ComplexField';
import { FormContext, useForm, type Form } from './context';
import { CurveField, type Curve } from './CurveField';
import { NameInput } from './NameInput';
import { followsClock, ScalarField, VectorField, type FieldProps } from './Quantities';
import { Row } from './Row';
import {
  belongsTo,
  branchOf,
  initialOf,
  isFormula,
  isSignal,
  labelOf,
  resolved,
  variesInTime,
} from './schema';
import { SignalField, SignalsField } from './SignalField';
import { spaceHasKey } from './spaces';
import { VariantField } from './VariantField';
import { isVelocity, VelocityField } from './VelocityField';
import { WaveformField } from './WaveformField';

type Values = Record<string, unknown>;

const PAGE = 40;
/** The keys of heat and transport that drive a model, and so get pulses and a plot in a transient study. */
const DRIVING = ['value', 'flux', 'ambient', 'source', 'heatSource', 'power'];

/** The keys of heat that only induction has a use for. */
const ELECTRIC = ['conductivity', 'permeability'];

const started = ({ project }: Form, path: Path, initial: unknown): unknown =>
  project ? withPulses(project, path, initial, useApp.getState().preview?.bounds) : initial;

function Fold({
  label,
  isOpenAtFirst,
  children,
}: {
  label: string;
  isOpenAtFirst: boolean;
  children: ReactNode;
}): ReactElement {
  const [isOpen, setOpen] = useState(isOpenAtFirst);
  return (
    <details className="fold" open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{label}</summary>
      {isOpen && (
        <div className="fields" role="group" aria-label={label}>
          {children}
        </div>
      )}
    </details>
  );
}

/** Keys that are not listed in `only` are left out, and so are those in `except`. */
export function ObjectFields({
  node: given,
  value = {},
  path,
  dimension: outer,
  only,
  except = [],
}: Pick<FieldProps<object>, 'node' | 'value' | 'path' | 'dimension'> & {
  only?: string[];
  except?: string[];
}): ReactElement {
  const [node, values, { change, physics, project }] = [branchOf(given, value), value as Values, useForm()];
  const [dimension, axes] = [node.dimension ?? outer, useAxisNames()];
  const { properties = {}, required = [], oneOfKeys = [] } = node;
  const chosen = oneOfKeys.find((key) => values[key] !== undefined) ?? oneOfKeys[0];
  const isShown = (key: string): boolean =>
    properties[key].const === undefined &&
    !except.includes(key) &&
    belongsTo(physics, resolved(properties[key])) &&
    (dimension === 3 || !properties[key].only) &&
    !(
      physics === 'heat' &&
      ELECTRIC.includes(key) &&
      values[key] === undefined &&
      !valueAt(project, ['physics', 'induction'])
    ) &&
    (!project || values[key] !== undefined || suitsStudy(project, key)) &&
    (!project || spaceHasKey(project, path, values, key, resolved(properties[key]))) &&
    (!oneOfKeys.includes(key) || key === chosen);
  const choose = (key: string): void =>
    change(
      path,
      copyOf({
        ...values,
        ...Object.fromEntries(oneOfKeys.map((own) => [own, own === key ? 0 : undefined])),
      }),
      labelOf(key),
    );
  return (
    <>
      {(only ?? Object.keys(properties)).filter(isShown).flatMap((key) => [
        key === chosen && (
          <SegmentedControl
            key="given"
            aria-label="What is given"
            value={chosen}
            data={oneOfKeys.map((own) => ({
              value: own,
              label: `Given ${labelOf(own, properties[own]).toLowerCase()}`,
            }))}
            onChange={choose}
          />
        ),
        <Field
          key={key}
          node={properties[key]}
          value={values[key]}
          path={[...path, key]}
          label={labelOf(key, resolved(properties[key])).replace(
            /^[xy](?=\(t\)$)/,
            (axis) => axes[axisIndex(axis)],
          )}
          dimension={dimension}
          isRequired={required.includes(key) || key === chosen}
        />,
      ])}
    </>
  );
}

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

function ObjectField(props: FieldProps<Values>): ReactElement {
  const { node, value, path, label, dimension, isRequired } = props;
  const form = useForm();
  const type = typeof value?.type === 'string' ? value.type : undefined;
  // A profile is named and placed by the solid that it makes.
  const unused = node.dimension ? ['name', 'transform'].filter((key) => value?.[key] === undefined) : [];
  const fields = (
    <ObjectFields {...props} except={[...(type === 'import' ? ['file', 'data'] : []), ...unused]} />
  );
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
              currentTarget.checked ? started(form, path, initialOf(node, dimension)) : undefined,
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

/** A list of objects that declare their `initial` keys, and so can be added. It is there while it holds one. */
function ObjectListField({ node, value = [], path, label, dimension }: FieldProps<Values[]>): ReactElement {
  const form = useForm();
  const { change, values } = form;
  // Round an axis, a plane can only lie across it.
  const skipped = Number(values?.space === 'axisymmetric');
  const most = skipped && Object.values(node.items!.initial ?? {}).includes('nextAxis') ? 1 : node.maxItems;
  const one = label.replace(/s$/, '');
  const noun = one.toLowerCase();
  const write = (entries: Values[]): void =>
    change(path, entries.length ? copyOf(entries) : undefined, label);
  return (
    <>
      {value.map((entry, k) => (
        <Fold key={k} label={`${one} ${k + 1}`} isOpenAtFirst>
          <ObjectFields node={node.items!} value={entry} path={[...path, k]} dimension={dimension} />
          <Button
            variant="subtle"
            leftSection={<IconX size={14} />}
            onClick={() => write(value.toSpliced(k, 1))}
          >
            {`Remove ${noun} ${k + 1}`}
          </Button>
        </Fold>
      ))}
      {value.length < (most ?? Infinity) && (
        <Button
          variant="subtle"
          leftSection={<IconPlus size={14} />}
          onClick={() =>
            write([
              ...value,
              started(
                form,
                [...path, value.length],
                initialOf(node.items!, dimension, skipped + value.length),
              ) as Values,
            ])
          }
        >
          {`Add a ${noun}`}
        </Button>
      )}
      {value.length > 0 && <p className="help">{node.description}</p>}
    </>
  );
}

function ListField({
  node,
  value = [],
  path,
  label,
  dimension,
  isRequired,
}: FieldProps<unknown[]>): ReactElement {
  const [{ change }, [shown, setShown]] = [useForm(), useState(PAGE)];
  const entry = node.entry ?? (resolved(node.items!).perAxis && !node.perAxis ? 'Point' : undefined);
  const one =
    label === 'Made of'
      ? 'Part'
      : node.perAxis
        ? 'Row'
        : (entry ?? label.replace(/e?s$/, (end) => (label.endsWith('ches') ? '' : end.slice(0, -1))));
  const noun = one.toLowerCase();
  const alongLastAxis = Array.from({ length: dimension }, (_, k) => Number(k === dimension - 1));
  const write = (entries: unknown[], verb: string): void =>
    change(path, entries.length || !node.entry ? copyOf(entries) : undefined, `${verb} a ${noun}`);
  return (
    <Fold label={`${label} (${value.length})`} isOpenAtFirst={value.length <= 6}>
      {value.slice(0, shown).map((own, k) => (
        <Field
          key={k}
          node={{ ...node.items!, variables: node.variables }}
          value={own}
          path={[...path, k]}
          label={`${one} ${k + 1}`}
          dimension={dimension}
          isRequired
          aside={
            entry &&
            (value.length > (node.minItems ?? 0) || (node.entry && !isRequired)) && (
              <ActionIcon
                size={16}
                aria-label={`Remove ${noun} ${k + 1}`}
                onClick={() => write(value.toSpliced(k, 1), 'Remove')}
              >
                <IconX size={12} />
              </ActionIcon>
            )
          }
        />
      ))}
      {value.length > shown && (
        <Button variant="subtle" onClick={() => setShown(shown + 2 * PAGE)}>
          Show more
        </Button>
      )}
      {node.entry && !value.length && <p className="help">{node.description}</p>}
      {entry && value.length < (node.maxItems ?? Infinity) && (
        <Button
          variant="subtle"
          leftSection={<IconPlus size={14} />}
          onClick={() => write([...value, value.at(-1) ?? alongLastAxis], 'Add')}
        >
          {`Add a ${noun}`}
        </Button>
      )}
    </Fold>
  );
}

/** For a value that is one number, or one for each axis. */
function PerAxisToggle({ value, path, label, dimension }: FieldProps): ReactElement {
  const [{ change }, isList] = [useForm(), Array.isArray(value)];
  const toggle = (): void =>
    change(path, isList ? [value].flat(2)[0] : Array<unknown>(dimension).fill(value ?? 1), label);
  return (
    <Tooltip label="One value for each axis">
      <ActionIcon
        size={18}
        variant={isList ? 'light' : 'subtle'}
        aria-label={`${label}: one value for each axis`}
        aria-pressed={isList}
        onClick={toggle}
      >
        <IconAxisX size={13} />
      </ActionIcon>
    </Tooltip>
  );
}

export function Field(given: FieldProps): ReactElement | null {
  const form = useForm();
  const [{ change, physics, project }, { value, path, label, isRequired }] = [form, given];
  const [whole, node] = [resolved(given.node), branchOf(given.node, value)];
  if (isSignal(whole)) return <SignalField {...given} node={whole} value={value as Signal} />;
  if (isVelocity(whole)) return <VelocityField {...given} node={whole} value={value as Formula[]} />;
  if (node.items && isSignal(node.items))
    return <SignalsField {...given} node={node} value={value as Signal[]} />;
  if (node.items && variesInTime(node)) {
    const { unit, variables, moreVariables } = node;
    const items = { ...node.items, unit, variables, moreVariables };
    return <SignalsField {...given} node={{ ...node, items }} value={value as Signal[]} />;
  }
  if (
    isFormula(node) &&
    (variesInTime(node) || (followsClock(form, node) && DRIVING.includes(String(path.at(-1)))))
  )
    return <WaveformField {...given} node={node} value={value as Formula} />;
  if (whole.oneOf && !isRequired)
    return (
      <VariantField {...given} node={whole} value={value as { type: string }}>
        <ObjectFields {...given} value={value as object} />
      </VariantField>
    );
  const mayVary =
    !whole.names && typeof path.at(-1) === 'string' && whole.anyOf?.some((branch) => branch.perAxis);
  // Heat shares its density with sound, and has phasors only in what drives induction.
  const isReal = physics === 'heat' && path[0] !== 'physics';
  const mayBeComplex =
    !isReal && whole.anyOf?.some((branch) => branch.isComplex && belongsTo(physics, branch));
  const isIsotropic = project && presentationOf(project).isIsotropic;
  // Waves take a tensor only in 3D.
  const mayBeTensor =
    mayVary &&
    !node.isComplex &&
    (Array.isArray(value) ||
      !(isIsotropic || given.dimension === 1 || (mayBeComplex && given.dimension !== 3)));
  const aside = (
    <span className="row-aside">
      {mayBeTensor && <PerAxisToggle {...given} />}
      {(node.isComplex || (mayBeComplex && !Array.isArray(value) && !(project && hasPulses(project)))) && (
        <ComplexToggle {...given} node={whole} />
      )}
      {given.aside}
    </span>
  );
  const props = { ...given, node, aside };
  if (node.isComplex) return <ComplexField {...props} value={value as Parts} />;
  if (whole.anyOf?.some(({ columns }) => columns))
    return <CurveField {...given} node={whole} value={value as Curve} />;
  if (node.names === 'selection') return <SelectionField {...props} value={value as string[]} />;
  if (node.enum || node.names) return <ChoiceField {...props} value={value as string} />;
  if (node.type === 'boolean') return <SwitchField {...props} value={value as boolean} />;
  if (node.items && resolved(node.items).initial)
    return <ObjectListField {...props} value={value as Values[]} />;
  if (node.type === 'array') {
    const isVector = node.perAxis && !(value as unknown[] | undefined)?.some(Array.isArray);
    return isVector ? (
      <VectorField {...props} isRequired={isRequired || !!mayVary} value={value as Formula[]} />
    ) : (
      <ListField {...props} value={value as unknown[]} />
    );
  }
  if (node.properties) return <ObjectField {...props} value={value as Values} />;
  if (isFormula(node) && path.at(-1) !== 'group') return <ScalarField {...props} value={value as Formula} />;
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
