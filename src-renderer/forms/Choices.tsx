/** Fields whose value is picked, not typed. */
import { Checkbox, MultiSelect, NativeSelect } from '@mantine/core';
import type { ReactElement } from 'react';
import { FIELDS } from '../../src-core/physics/declarations';
import type { Setting } from '../../src-core/physics/method-families';
import { suitsStudy } from '../../src-core/physics/presentation';
import { placeOf } from '../../src-core/project/schema/validate';
import { isDuct, offersSetting } from '../document/methods';
import { selectionOf } from '../document/operations/references';
import { valueAt } from '../document/paths';
import { projectOf, useApp } from '../document/store';
import { speciesNames } from '../document/transport';
import { choiceLabel } from './choice-labels';
import { useForm } from './context';
import type { FieldProps } from './Quantities';
import { Row } from './Row';
import { branchOf, nodeAt, projectNode } from './schema';

export function ChoiceField({
  node,
  value,
  path,
  label,
  isRequired,
}: FieldProps<string>): ReactElement | null {
  const { change, problem, physics, objectionTo } = useForm();
  const project = useApp(projectOf);
  const { bodies, space } = project;
  const isOffered = (own: string): boolean =>
    !node.physicsOf ||
    (node.physicsOf[own].includes(physics!) &&
      (FIELDS[own].only ?? space) === space &&
      suitsStudy(project, own));
  const isOffThePlane = (own: string): boolean => path.at(-1) === 'only' && own === 'z' && space !== '3d';
  const isForeignMethod = (own: string): boolean =>
    path.at(-2) === 'method' && !offersSetting(project, path.at(-1) as Setting, own);
  const choices =
    node.enum
      ?.filter((own) => own === value || (isOffered(own) && !isOffThePlane(own) && !isForeignMethod(own)))
      .map((own) => {
        const [name, objection] = [
          node.verbatim ? own : choiceLabel(own),
          own === value ? undefined : objectionTo?.(path, own),
        ];
        return { value: own, label: objection ? `${name}: ${objection}` : name, disabled: !!objection };
      }) ??
    (node.names === 'species'
      ? [...new Set([...speciesNames(project), ...(value ? [value] : [])])]
      : [...(space === 'line' ? ['left', 'right'] : ['background']), ...bodies.map(({ name }) => name)]);
  if (!choices.length) return null;
  return (
    <Row
      label={label}
      help={node.description}
      fault={problem?.place === placeOf(path) ? problem.reason : undefined}
    >
      <NativeSelect
        aria-label={label}
        value={value ?? ''}
        data={[...(isRequired ? [] : [{ value: '', label: node.placeholder ?? 'Automatic' }]), ...choices]}
        onChange={({ currentTarget }) => change(path, currentTarget.value || undefined, label)}
      />
    </Row>
  );
}

export function SwitchField({ node, value, path, label }: FieldProps<boolean>): ReactElement {
  const { change, project } = useForm();
  const usual = path.at(-1) === 'exterior' && project && isDuct(project) ? false : (node.default ?? false);
  return (
    <Checkbox
      label={label}
      description={node.description}
      checked={value ?? Boolean(usual)}
      onChange={({ currentTarget: { checked } }) =>
        change(path, checked === usual ? undefined : checked, label)
      }
    />
  );
}

export function SelectionField({
  node,
  value = [],
  path,
  label,
  isRequired,
}: FieldProps<string | string[]>): ReactElement {
  const { change, problem } = useForm();
  const [project, preview] = [useApp(projectOf), useApp((state) => state.preview)];
  const [{ bodies, physics }, owner] = [project, path.slice(0, -1)];
  const isWhole =
    path[0] === 'physics' &&
    branchOf(nodeAt(projectNode(), project, owner), valueAt(project, owner)).wholeBodies;
  const faces = (body: string): string[] => preview?.bodies.find(({ name }) => name === body)?.faces ?? [];
  const nets =
    path[0] === 'outputs'
      ? [
          ...(physics.conditions ?? []).flatMap((condition) => ('name' in condition && condition.name) || []),
          ...(isRequired || project.space === 'line' ? [] : ['background']),
        ]
      : [];
  const known = [
    ...bodies.flatMap(({ name }) => [name, ...faces(name).map((face) => `${name}.${face}`)]),
    ...nets,
  ];
  const texts = [value].flat();
  const lost =
    preview && !preview.problem && texts.find((text) => !known.includes(text) && !text.includes('+'));
  const choose = (picked: string[]): void => {
    const next = picked.length > texts.length ? picked.filter((text) => text !== lost) : picked;
    if (next.length || !isRequired) change(path, next.length ? selectionOf(next) : undefined, label);
  };
  const refused = problem?.place.startsWith(placeOf(path)) ? problem.reason : undefined;
  return (
    <Row
      label={label}
      help={node.description}
      isWide
      fault={lost ? `“${lost}” no longer exists. Pick what takes its place.` : refused}
    >
      <MultiSelect
        aria-label={label}
        searchable
        hidePickedOptions
        limit={200}
        placeholder={texts.length ? undefined : 'Everywhere'}
        value={texts}
        data={[...new Set([...(isWhole ? bodies.map(({ name }) => name) : known), ...texts])]}
        onChange={choose}
      />
    </Row>
  );
}
