import type { ReactElement } from 'react';
import type { Project } from '../../src-core/physics/declarations';
import { sameData } from '../../src-core/project/dependence';
import { edit } from '../document/editing';
import { bodyItems, pathOf, textOf, type Item } from '../document/items';
import { libraryOf } from '../document/library';
import { isLine } from '../document/lines';
import { renameMaterial } from '../document/operations/setup';
import { valueAt } from '../document/paths';
import { projectOf, useApp } from '../document/store';
import { isTree } from '../document/trees';
import { NameInput } from '../forms/NameInput';
import { Row } from '../forms/Row';
import { branchOf, labelOf, nodeAt, projectNode } from '../forms/schema';
import { Section } from '../panels/Section';
import { BodyPanel } from './BodyPanel';
import { CommandButton, CommandIcon } from './controls';
import { FigurePanel } from './FigurePanel';
import { FlowPanel } from './FlowSections';
import { ConditionKind, LinePlotsPanel } from './LineSections';
import { MaterialFields } from './MaterialSection';
import { MeshPanel } from './MeshPanel';
import { ParametersPanel } from './ParametersPanel';
import { ProjectFields, ProjectForm } from './ProjectForm';
import { ProposalPanel } from './ProposalPanel';
import { BoundaryPanel, ExteriorPanel, ProjectPanel, StudyPanel } from './SettingPanels';
import { SpeciesPanel } from './SpeciesPanel';
import { SweepPanel } from './SweepPanel';
import { TreeProbe } from './TreeSections';

function MaterialPanel({ name }: { name: string }): ReactElement {
  const project = useApp(projectOf);
  const own = project.materials![name];
  const entry = libraryOf(project).find(
    (known) => known.name === name && sameData({ ...own, ...known.properties }, own),
  );
  return (
    <Section>
      <Row label="Name">
        <NameInput
          label="Name"
          value={name}
          onCommit={(to) => edit('Rename a material', (project) => [renameMaterial(project, name, to)])}
        />
      </Row>
      <MaterialFields path={['materials', name]} />
      {entry && <p className="help">{`Source: ${entry.source}.`}</p>}
    </Section>
  );
}

function SketchPanel({ index }: { index: number }): ReactElement {
  const isPlanar = useApp((state) => projectOf(state).space !== '3d');
  return (
    <>
      <Section>
        <p className="help">
          {isPlanar
            ? 'Curves that close off a region shade it. Click the region to make it a body, or select a curve to make it a sheet.'
            : 'Draw curves. The regions that they close off are shaded: click one to take only that, then extrude or revolve.'}
        </p>
      </Section>
      {!isPlanar && (
        <Section title="Plane">
          <ProjectFields path={['sketches', index, 'plane']} except={['scale']} isOptional />
        </Section>
      )}
    </>
  );
}

function viewOf(project: Project, selection: readonly Item[]): [title: string, body: ReactElement] {
  const [item = { kind: 'project' } as Item] = selection;
  const path = pathOf(project, item);
  const value = valueAt(project, path) as { type: string; on?: unknown };
  if (selection.length > 1 && item.kind !== 'body')
    return [
      `${selection.length} selected`,
      <Section key="many">
        <CommandButton id="delete" />
      </Section>,
    ];
  switch (item.kind) {
    case 'body': {
      const noun = item.face === undefined ? 'Body' : 'Face';
      return [
        selection.length > 1 ? `${selection.length} selected` : `${noun} ${textOf(item)}`,
        <BodyPanel key="body" items={bodyItems(selection)} />,
      ];
    }
    case 'project':
      return ['Project', <ProjectPanel key="project" />];
    case 'parameters':
      return ['Parameters', <ParametersPanel key="parameters" />];
    case 'species':
      return ['Species', <SpeciesPanel key="species" />];
    case 'flow':
      return ['Potential flow', <FlowPanel key="flow" />];
    case 'exterior':
      return [isTree(project) ? 'Medium' : 'Exterior', <ExteriorPanel key="exterior" />];
    case 'boundary':
      return ['Artificial boundary', <BoundaryPanel key="boundary" />];
    case 'study':
      return ['Study', <StudyPanel key="study" />];
    case 'sweep':
      return ['Parameter sweep', <SweepPanel key="sweep" />];
    case 'material':
      return ['Material', <MaterialPanel key="material" name={item.name} />];
    case 'sketch':
      return ['Sketch', <SketchPanel key="sketch" index={item.index} />];
    case 'meshSize':
      return [
        'Mesh size',
        <Section key="size">
          <ProjectFields path={path} only={value.on ? ['on', 'size'] : ['at', 'radius', 'size']} />
        </Section>,
      ];
    case 'meshPatch':
      return [
        'Mesh patch',
        <Section key="patch">
          <p className="help">
            The cells whose centres it holds are quartered, and the rest of the mesh stays as it is.
          </p>
          <ProjectFields path={path} only={['levels']} />
          <ProjectFields path={[...path, 'shape']} except={['name', 'transform']} />
        </Section>,
      ];
    case 'curve':
      return [
        'Loose curve',
        <Section key="curve">
          {project.space !== '3d' && <CommandButton id="makeSheet" />}
          <ProjectFields path={path} dimension={2} except={['name', 'transform']} />
        </Section>,
      ];
    default: {
      const node = branchOf(nodeAt(projectNode(), project, path), value);
      return [
        labelOf(value.type, node),
        <Section key="declared">
          <p className="help">{node.description}</p>
          {isLine(project) && item.kind === 'condition' && <ConditionKind index={item.index} />}
          {isTree(project) && value.type === 'probe' ? (
            <TreeProbe path={path} />
          ) : (
            <ProjectFields path={path} />
          )}
        </Section>,
      ];
    }
  }
}

export function Inspector(): ReactElement {
  const [project, selection, mode, proposal] = [
    useApp(projectOf),
    useApp((state) => state.selection),
    useApp((state) => state.mode),
    useApp((state) => state.proposal),
  ];
  const [title, body] = proposal
    ? [proposal.title, <ProposalPanel key={proposal.title} proposal={proposal} />]
    : mode === 'model'
      ? viewOf(project, selection)
      : mode === 'mesh'
        ? ['Mesh', <MeshPanel key="mesh" />]
        : ['Figure', isLine(project) ? <LinePlotsPanel key="plots" /> : <FigurePanel key="figure" />];
  // Forms start afresh for each thing that is selected, but not for its new name.
  const key = selection
    .map((item) => (item.kind === 'material' ? '' : pathOf(project, item).join()))
    .join(' ');
  return (
    <aside className="inspector" aria-label="Inspector">
      <header className="panel-head">
        <h2>{title}</h2>
        {mode === 'model' && !proposal && <CommandIcon id="delete" size={24} />}
      </header>
      <div className="panel-body" key={key}>
        <ProjectForm>{body}</ProjectForm>
      </div>
    </aside>
  );
}
