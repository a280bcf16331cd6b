/** The material of the selected bodies, and its properties. */
import { NativeSelect } from '@mantine/core';
import type { ReactElement } from 'react';
import { declarationOf } from '../../src-core/physics/declarations';
import { presentationOf } from '../../src-core/physics/presentation';
import { edit } from '../document/editing';
import { pathOf } from '../document/items';
import { isLine } from '../document/lines';
import { isDuct, situationOf } from '../document/methods';
import { bodyNamed } from '../document/operations/bodies';
import { keepSection } from '../document/operations/layers';
import { addMaterial } from '../document/operations/setup';
import { setAt, valueAt, type Path } from '../document/paths';
import { isElastic } from '../document/solids';
import { projectOf, useApp } from '../document/store';
import { isTree } from '../document/trees';
import { Section } from '../panels/Section';
import { ProjectFields } from './ProjectForm';

/** In the physics' own order, without those that another property stands for. */
export function MaterialFields({ path }: { path: Path }): ReactElement {
  const project = useApp(projectOf);
  const has = (key: string): boolean => valueAt(project, [...path, key]) !== undefined;
  const replaced = Object.entries(presentationOf(project).inPlaceOf ?? {}).flatMap(([key, others]) =>
    has(key) ? others.filter((other) => !has(other)) : [],
  );
  return <ProjectFields path={path} only={Object.keys(declarationOf(project).material)} except={replaced} />;
}

export function Material({ names }: { names: string[] }): ReactElement {
  const project = useApp(projectOf);
  const [own, { library, winding }] = [Object.keys(project.materials ?? {}), presentationOf(project)];
  const kinds = names
    .map((name) => bodyNamed(project, name).material)
    .map((material) =>
      material === undefined ? 'none' : typeof material === 'object' ? 'own' : `named ${material}`,
    );
  const assign = (choice: string): void =>
    edit('Assign a material', (draft) => {
      const [, kind, name] = /^(\w+) ?(.*)$/s.exec(choice)!;
      for (const body of names) {
        const material =
          kind === 'none'
            ? undefined
            : kind === 'own'
              ? {}
              : kind === 'library'
                ? addMaterial(draft, name)
                : name;
        setAt(bodyNamed(draft, body), ['material'], material);
        keepSection(draft, project, body);
      }
    });
  const isMixed = new Set(kinds).size > 1;
  const data = [
    ...(isMixed ? [{ value: '', label: 'Several', disabled: true }] : []),
    {
      value: 'none',
      label: isTree(project)
        ? 'The medium'
        : isLine(project)
          ? 'None'
          : `None: ${project.physics.type === 'heat' ? 'an obstacle or a coil' : isElastic(project) ? 'a hole or a support' : winding ? `a ${winding.condition}` : isDuct(project) ? "the background's fluid" : 'an obstacle'}`,
    },
    { value: 'own', label: 'Its own properties' },
    ...(isTree(project) || isLine(project)
      ? []
      : [{ value: 'named background', label: 'A pocket of background' }]),
    { group: 'In this project', items: own.map((name) => ({ value: `named ${name}`, label: name })) },
    {
      group: 'Library',
      items: library
        .filter(({ name }) => !own.includes(name))
        .map(({ name }) => ({ value: `library ${name}`, label: name })),
    },
  ];
  const [{ material, method }, place] = [
    bodyNamed(project, names[0]),
    pathOf(project, { kind: 'body', body: names[0] }),
  ];
  const path = typeof material === 'string' ? ['materials', material] : [...place, 'material'];
  const hasFields =
    !isMixed &&
    (typeof material === 'string' ? own.includes(material) : material !== undefined && names.length === 1);
  return (
    <Section title="Material">
      <NativeSelect
        aria-label="Material"
        value={isMixed ? '' : kinds[0]}
        data={data.filter((entry) => !('items' in entry) || entry.items!.length)}
        onChange={({ currentTarget }) => assign(currentTarget.value)}
      />
      {hasFields && <MaterialFields path={path} />}
      {names.length === 1 &&
        !isLine(project) &&
        (method || situationOf(project)?.zones.some(({ body }) => body === place[1])) && (
          <ProjectFields path={[...place, 'method']} isOptional />
        )}
    </Section>
  );
}
