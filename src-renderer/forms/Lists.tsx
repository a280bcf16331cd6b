/** Lists, with the buttons that lengthen and shorten them. */
import { ActionIcon, Button } from '@mantine/core';
import { IconPlus, IconX } from '@tabler/icons-react';
import { useState, type ComponentType, type ReactElement } from 'react';
import { copyOf } from '../document/paths';
import { useForm, type Values } from './context';
import { Fold } from './Fold';
import { newValueAt } from './new-value';
import type { FieldProps } from './Quantities';
import { resolved } from './schema';

const PAGE = 40;

/** An entry may hold lists in turn, so its form is given and not imported. */
interface Nesting<Value> {
  Entry: ComponentType<FieldProps<Value>>;
}

/** A list of objects that declare their `initial` keys, and so can be added. It is there while it holds one. */
export function ObjectListField({
  node,
  value = [],
  path,
  label,
  dimension,
  Entry,
}: FieldProps<Values[]> & Nesting<object>): ReactElement {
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
          <Entry
            node={node.items!}
            value={entry}
            path={[...path, k]}
            label={one}
            dimension={dimension}
            isRequired
          />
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
              newValueAt(
                form,
                [...path, value.length],
                node.items!,
                dimension,
                skipped + value.length,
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

export function ListField({
  node,
  value = [],
  path,
  label,
  dimension,
  isRequired,
  Entry,
}: FieldProps<unknown[]> & Nesting<unknown>): ReactElement {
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
        <Entry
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
