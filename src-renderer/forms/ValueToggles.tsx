/** Beside a field's label: the buttons that make its value a tensor, or complex. */
import { ActionIcon, Tooltip } from '@mantine/core';
import { IconAxisX } from '@tabler/icons-react';
import type { ReactElement } from 'react';
import { presentationOf } from '../../src-core/physics/presentation';
import { hasPulses } from '../document/waves';
import { ComplexToggle } from './ComplexField';
import { useForm } from './context';
import type { FieldProps } from './Quantities';
import { belongsTo, branchOf, resolved, type Node } from './schema';

/** Whether it is a union that takes one value, or one for each axis. */
export const mayVaryByAxis = (whole: Node, { path }: Pick<FieldProps, 'path'>): boolean =>
  !whole.names && typeof path.at(-1) === 'string' && !!whole.anyOf?.some((branch) => branch.perAxis);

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

export function ValueToggles(props: FieldProps): ReactElement {
  const [{ physics, project }, { value, path, dimension }] = [useForm(), props];
  const [whole, { isComplex }] = [resolved(props.node), branchOf(props.node, value)];
  const presentation = project && presentationOf(project);
  const isReal = presentation?.hasRealMaterials && path[0] !== 'physics';
  const mayBeComplex =
    !isReal && whole.anyOf?.some((branch) => branch.isComplex && belongsTo(physics, branch));
  // Waves take a tensor only in 3D.
  const mayBeTensor =
    mayVaryByAxis(whole, props) &&
    !isComplex &&
    (Array.isArray(value) ||
      !(presentation?.isIsotropic || dimension === 1 || (mayBeComplex && dimension !== 3)));
  return (
    <span className="row-aside">
      {mayBeTensor && <PerAxisToggle {...props} />}
      {(isComplex || (mayBeComplex && !Array.isArray(value) && !(project && hasPulses(project)))) && (
        <ComplexToggle {...props} node={whole} />
      )}
      {props.aside}
    </span>
  );
}
