/** Forms that write into the open project. */
import type { ReactElement, ReactNode } from 'react';
import type { Setting } from '../../src-core/physics/method-families';
import { dimensionOf } from '../../src-core/project/model';
import { DEFAULT_ACCURACY } from '../../src-core/project/resolve/model';
import { placeOf } from '../../src-core/project/schema/validate';
import { edit } from '../document/editing';
import { objectionOfAccuracy } from '../document/method-settings';
import { objectionToValue } from '../document/methods';
import { setValue } from '../document/operations/setup';
import { valueAt, type Path } from '../document/paths';
import { projectOf, useApp } from '../document/store';
import { problemOf, valuesOf } from '../document/validity';
import { FormContext, type Form } from '../forms/context';
import { Field, ObjectFields } from '../forms/Fields';
import { Optional } from '../forms/ObjectField';
import { labelOf, nodeAt, projectNode } from '../forms/schema';

const change: Form['change'] = (path, value, label, isTyping) =>
  edit(
    `Change ${label.toLowerCase()}`,
    (project) => {
      // A size only starts the refinement. Given alone, it would mean one solve and no estimate.
      if (path[0] === 'mesh' && !project.mesh) project.accuracy ??= DEFAULT_ACCURACY;
      setValue(project, path, value);
    },
    isTyping ? placeOf(path) : undefined,
  );

export function ProjectForm({ children }: { children: ReactNode }): ReactElement {
  const [project, drawn] = [useApp(projectOf), useApp((state) => state.preview?.problem)];
  const form = {
    values: valuesOf(project),
    lengthUnit: project.lengthUnit ?? 'm',
    problem: problemOf(project) ?? drawn,
    physics: project.physics.type,
    project,
    objectionTo: (path: Path, value: unknown) =>
      objectionToValue(project, path, value) ??
      (path[0] === 'method' ? objectionOfAccuracy(project, path[1] as Setting, value) : undefined),
    change,
  };
  return <FormContext value={form}>{children}</FormContext>;
}

function usePlace(path: Path, dimension?: number) {
  const project = useApp(projectOf);
  return {
    path,
    node: nodeAt(projectNode(), project, path),
    value: valueAt(project, path),
    dimension: dimension ?? dimensionOf(project.space),
  };
}

export function ProjectField({
  path,
  label,
  placeholder,
  isRequired = false,
}: {
  path: Path;
  label?: string;
  placeholder?: string;
  isRequired?: boolean;
}): ReactElement {
  const place = usePlace(path);
  return (
    <Field
      {...place}
      node={placeholder ? { ...place.node, placeholder } : place.node}
      isRequired={isRequired}
      label={label ?? labelOf(String(path.at(-1)), place.node)}
    />
  );
}

/** The keys of the object at a path, without a heading. With `isOptional`, it is there only while it holds something. */
export function ProjectFields({
  path,
  dimension,
  isOptional,
  ...keys
}: {
  path: Path;
  dimension?: number;
  isOptional?: boolean;
  only?: string[];
  except?: string[];
}): ReactElement {
  const { value, ...place } = usePlace(path, dimension);
  const fields = <ObjectFields {...place} {...keys} value={value as object} />;
  return isOptional ? (
    <Optional path={path} value={value as object}>
      {fields}
    </Optional>
  ) : (
    fields
  );
}
