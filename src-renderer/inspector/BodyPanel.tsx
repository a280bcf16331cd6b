/** The inspector for bodies and their faces. */
import { Button, Group } from '@mantine/core';
import { IconBolt } from '@tabler/icons-react';
import type { ReactElement } from 'react';
import type { Project } from '../../src-core/physics/declarations';
import { presentationOf } from '../../src-core/physics/presentation';
import { TREE_FACES } from '../../src-core/physics/tree/model';
import { edit } from '../document/editing';
import { bodyNames, pathOf, textOf, type BodyItem } from '../document/items';
import { isBeam, isLine } from '../document/lines';
import { bodyNamed, renameBody } from '../document/operations/bodies';
import { endsOf, outerBody } from '../document/operations/layers';
import { addCondition, conditionNode, roomFor } from '../document/operations/setup';
import { selectionOf } from '../document/operations/references';
import { setAt } from '../document/paths';
import { projectOf, useApp } from '../document/store';
import { isTree } from '../document/trees';
import { addFaceSize } from '../editor/mesh/actions';
import { NameInput } from '../forms/NameInput';
import { Row } from '../forms/Row';
import { labelOf, typesFor, variantOf } from '../forms/schema';
import { Section } from '../panels/Section';
import { CommandButton } from './controls';
import { Openings } from './FlowSections';
import { MacroSection } from './MacroSection';
import { LayerSize } from './LineSections';
import { Material } from './MaterialSection';
import { ProjectField, ProjectFields } from './ProjectForm';
import { TreeFaceNote, TreeShape } from './TreeSections';

/** The solids that have no way round for a current. */
const UNWOUND = ['sphere', 'ellipsoid', 'box'];

/** A body that is in a net with others leaves that net; alone, it takes the condition away. */
function unassign(project: Project, index: number, texts: readonly string[]): void {
  const left = [project.physics.conditions![index].on].flat().filter((text) => !texts.includes(text));
  setAt(
    project,
    ['physics', 'conditions', index, ...(left.length ? ['on'] : [])],
    left.length ? selectionOf(left) : undefined,
  );
}

function Assigned({ index, texts }: { index: number; texts: string[] }): ReactElement {
  const project = useApp(projectOf);
  const { type, on } = project.physics.conditions![index];
  const [title, others] = [
    labelOf(type, variantOf(conditionNode(project), type)),
    [on].flat().filter((text) => !texts.includes(text)),
  ];
  return (
    <div className="fields" role="group" aria-label={title}>
      <Group justify="space-between" wrap="nowrap">
        <span className="help">{title + (others.length ? `, joined to ${others.join(', ')}` : '')}</span>
        <Button
          variant="subtle"
          color="gray"
          size="compact-xs"
          flex="none"
          aria-label="Remove the condition"
          onClick={() => edit('Remove a condition', (draft) => unassign(draft, index, texts))}
        >
          Remove
        </Button>
      </Group>
      <ProjectFields path={['physics', 'conditions', index]} except={['on', 'name']} />
      {type === 'coil' && project.physics.type === 'heat' && project.physics.induction && (
        <ProjectFields path={['physics', 'induction']} only={['frequency']} />
      )}
    </div>
  );
}

function Conditions({
  items,
  title = 'Condition',
  offers = () => true,
}: {
  items: BodyItem[];
  title?: string;
  /** Narrows the types that can be added. */
  offers?(type: string): boolean;
}): ReactElement | null {
  const [project, texts] = [useApp(projectOf), items.map(textOf)];
  const nodeOf = (type: string) => variantOf(conditionNode(project), type);
  const assigned = (project.physics.conditions ?? []).flatMap(({ on, type }, index) =>
    texts.every((text) => [on].flat().includes(text)) ? [{ type, index }] : [],
  );
  const cannotBeWound = ({ body }: BodyItem): boolean =>
    UNWOUND.includes(bodyNamed(project, body).shape.type);
  const offered = typesFor(project, conditionNode(project)).filter(
    (type) =>
      offers(type) &&
      !(type === presentationOf(project).winding?.condition && items.some(cannotBeWound)) &&
      (!isTree(project) ||
        items.every(({ face }) => face === 'root') ||
        type === 'hard' ||
        type === 'soft') &&
      !(nodeOf(type).wholeBodies && items.some(({ face }) => face !== undefined)) &&
      (!assigned.length || roomFor(project, type, texts)),
  );
  const areObstacles = items.every(
    ({ body, face }) => face === undefined && bodyNamed(project, body).material === undefined,
  );
  const actionOf = (type: string): string =>
    (areObstacles && nodeOf(type).obstacleAction) ||
    (texts.length > 1 && nodeOf(type).joinedAction) ||
    nodeOf(type).action ||
    `Give a ${type}`;
  if (!assigned.length && !offered.length) return null;
  return (
    <Section title={title}>
      {isTree(project) && items.length === 1 && (
        <TreeFaceNote face={items[0].face!} isAssigned={assigned.length > 0} />
      )}
      {assigned.map(({ index }) => (
        <Assigned key={index} {...{ index, texts }} />
      ))}
      {offered.length > 0 && (
        <Group gap={6}>
          {offered.map((type) => (
            <Button
              key={type}
              variant="light"
              leftSection={<IconBolt size={14} />}
              onClick={() =>
                edit(
                  actionOf(type),
                  (draft) => void addCondition(draft, type, items, useApp.getState().preview),
                )
              }
            >
              {actionOf(type)}
            </Button>
          ))}
        </Group>
      )}
    </Section>
  );
}

function Shape({ name }: { name: string }): ReactElement {
  const project = useApp(projectOf);
  const [path, { shape, patches }] = [
    pathOf(project, { kind: 'body', body: name }),
    bodyNamed(project, name),
  ];
  const hasProfile =
    project.space === '3d' &&
    JSON.stringify(shape, (key, value: unknown) => (key === 'data' ? undefined : value)).includes(
      '"profile":',
    );
  return (
    <>
      <Section title={shape.type === 'import' ? `Imported from ${shape.file}` : labelOf(shape.type)}>
        {hasProfile && <CommandButton id="editProfile" />}
        <ProjectFields
          path={[...path, 'shape']}
          except={[
            ...(shape.type === 'import' ? ['file', 'data'] : []),
            ...(shape.name ? [] : ['name']),
            ...(shape.transform ? [] : ['transform']),
          ]}
        />
      </Section>
      <Section title="More">
        <ProjectField path={[...path, 'transform']} />
        {!!patches?.length && <ProjectField path={[...path, 'patches']} />}
        <ProjectField path={[...path, 'meshSize']} placeholder="Automatic" />
      </Section>
    </>
  );
}

function TreeBody({ body }: { body: string }): ReactElement {
  const path = pathOf(useApp(projectOf), { kind: 'body', body });
  return (
    <>
      <TreeShape path={[...path, 'shape']} />
      {TREE_FACES.map((face) => (
        <Conditions key={face} title={`At the ${face}`} items={[{ kind: 'body', body, face }]} />
      ))}
      <Material names={[body]} />
      <Section title="More">
        <ProjectField path={[...path, 'transform']} />
      </Section>
    </>
  );
}

/** A wall's conditions belong on its faces, so its body offers those of its ends. */
function LineBody({ items }: { items: BodyItem[] }): ReactElement {
  const [project, [{ body }]] = [useApp(projectOf), items];
  const isInterval = items.length === 1 && !!endsOf(bodyNamed(project, body));
  const fills = (type: string): boolean =>
    type === 'conductor' || !!variantOf(conditionNode(project), type).wholeBodies;
  const ends = (['left', 'right'] as const).filter(
    (side) => isInterval && !isBeam(project) && outerBody(project, side) === body,
  );
  return (
    <>
      {isInterval && <LayerSize name={body} />}
      <Material names={bodyNames(items)} />
      {ends.map((face) => (
        <Conditions
          key={face}
          title={`At its ${face} face`}
          offers={(type) => type !== 'jump'}
          items={[{ kind: 'body', body, face }]}
        />
      ))}
      <Conditions
        title={isBeam(project) ? 'Along it' : 'On the whole layer'}
        items={items}
        offers={isBeam(project) || !isInterval ? undefined : fills}
      />
      {!isInterval && items.length === 1 && <Shape name={body} />}
    </>
  );
}

export function BodyPanel({ items }: { items: BodyItem[] }): ReactElement {
  const [project, names] = [useApp(projectOf), bodyNames(items)];
  const [areBodies, [first]] = [items.every(({ face }) => face === undefined), items];
  const patch = bodyNamed(project, first.body).patches?.findIndex(({ name }) => name === first.face) ?? -1;
  const rename = (to: string): void => edit('Rename a body', (draft) => [renameBody(draft, first.body, to)]);
  const naming = areBodies && items.length === 1 && (
    <Section>
      <Row label="Name">
        <NameInput label="Name" value={first.body} onCommit={rename} />
      </Row>
    </Section>
  );
  if (isLine(project))
    return (
      <>
        {naming}
        {areBodies ? <LineBody items={items} /> : <Conditions items={items} />}
      </>
    );
  if (bodyNamed(project, first.body).shape.type === 'tree')
    return (
      <>
        {naming}
        {areBodies ? <TreeBody body={first.body} /> : <Conditions items={items} />}
      </>
    );
  return (
    <>
      {naming}
      <Conditions items={items} />
      <Openings items={items} />
      {areBodies && <Material names={names} />}
      {areBodies && items.length === 1 && <MacroSection name={first.body} />}
      {areBodies && items.length === 1 && <Shape name={first.body} />}
      {!areBodies && (
        <Section title="This face">
          <Button variant="default" onClick={() => addFaceSize(items)}>
            Give it a mesh size
          </Button>
          {project.space === '3d' && <CommandButton id="sketchOnFace" />}
          {patch >= 0 && items.length === 1 && (
            <ProjectFields path={[...pathOf(project, first), 'patches', patch]} />
          )}
        </Section>
      )}
    </>
  );
}
