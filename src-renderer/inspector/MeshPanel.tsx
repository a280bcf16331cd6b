import { Alert, Button, Checkbox, Table } from '@mantine/core';
import { useMemo, useState, type ReactElement } from 'react';
import { formatCount } from '../../src-core/project/format-number';
import type { Simplices } from '../../src-core/study/mesh-types';
import { unmeshedBodies } from '../document/directions';
import { edit } from '../document/editing';
import { isMarked } from '../document/macro-elements';
import { tidyPoint } from '../document/operations/formulas';
import { projectOf, reporting, useApp } from '../document/store';
import { studyFrequencies } from '../document/waves';
import { moveVertex } from '../editor/mesh/actions';
import { histogramOf, POOR, vertexOf, worstOf, type MeshSelection } from '../editor/mesh/selection';
import { useAxisNames } from '../forms/axes';
import { Section } from '../panels/Section';
import { ClipSection } from './ClipSection';
import { CommandButton, NumberRow } from './controls';
import { ProjectField } from './ProjectForm';

const BINS = 20;
const NOUNS = { 2: 'segments', 3: 'triangles', 4: 'tetrahedra' };
/** More sizes than this come from refining cells, and are not listed one by one. */
export const LISTED_SIZES = 8;

function Quality({ simplices, kind }: { simplices: Simplices; kind: MeshSelection['kind'] }): ReactElement {
  const [counts, worst] = useMemo(() => [histogramOf(simplices, BINS), worstOf(simplices)], [simplices]);
  const least = useMemo(() => simplices.quality.reduce((low, value) => Math.min(low, value), 1), [simplices]);
  const [noun, tallest] = [NOUNS[simplices.pointsPerCell], Math.max(...counts)];
  return (
    <Section title={`Quality of ${noun}`}>
      <svg
        className="histogram"
        viewBox="0 0 260 70"
        role="img"
        aria-label={`Histogram of the quality of ${noun}; the worst is ${least.toFixed(2)}`}
      >
        {counts.map((own, k) => {
          const height = own && Math.max(2, (54 * own) / tallest);
          return (
            <rect
              key={k}
              x={13 * k + 0.5}
              y={55 - height}
              width={12}
              height={height}
              data-poor={k < POOR * BINS || undefined}
            >
              <title>{`${formatCount(own)} from ${k / BINS} to ${(k + 1) / BINS}`}</title>
            </rect>
          );
        })}
        <path d="M0,55.500H260" />
        <text y={68}>0, flat</text>
        <text x={130} y={68} textAnchor="middle">{`worst ${least.toFixed(2)}`}</text>
        <text x={260} y={68} textAnchor="end">
          1, regular
        </text>
      </svg>
      {worst.length > 0 && (
        <Button
          variant="default"
          onClick={() => useApp.setState({ meshSelection: { kind, indices: worst } })}
        >{`Select the worst ${worst.length}`}</Button>
      )}
    </Section>
  );
}

function Vertex({ at }: { at: number[] }): ReactElement {
  const [[point, setPoint], axes] = [useState(at), useAxisNames()];
  return (
    <Section title="Vertex">
      {point.map((value, k) => (
        <NumberRow
          key={k}
          label={`Vertex ${axes[k]}`}
          unit="length"
          value={value}
          onChange={(next) => setPoint(point.with(k, next!))}
        />
      ))}
      <Button
        disabled={point === at}
        onClick={() => reporting(() => moveVertex([point[0], point[1], point[2] ?? 0]))}
      >
        Move the vertex
      </Button>
    </Section>
  );
}

function Sizes(): ReactElement {
  const { meshSizes = [] } = useApp(projectOf);
  return (
    <Section title="Sizes">
      <ProjectField path={['mesh', 'size']} label="Everywhere" />
      <p className="help">A body or a face gets its own size in the Model view.</p>
      {meshSizes.length > 0 && (
        <Button
          variant="default"
          onClick={() => edit('Remove the local sizes', (project) => void delete project.meshSizes)}
        >
          {meshSizes.length > 1
            ? `Remove the ${formatCount(meshSizes.length)} local sizes`
            : 'Remove the local size'}
        </Button>
      )}
    </Section>
  );
}

export function MeshPanel(): ReactElement {
  const {
    mesh: { preview: mesh, refusal } = {},
    meshSelection: selection,
    showsWorstCells,
    tool,
    floodDegrees,
  } = useApp();
  const isOneOfMany = useApp((state) => (studyFrequencies(projectOf(state))?.length ?? 0) > 1);
  const hasUnmeshed = useApp((state) => unmeshedBodies(projectOf(state)).length > 0);
  const hasMacroElements = useApp((state) => projectOf(state).bodies.some(isMarked));
  const dimension = mesh?.facets.pointsPerCell ?? 3;
  const at = useMemo(
    () => mesh && selection?.vertex !== undefined && tidyPoint(vertexOf(mesh, selection.vertex), dimension),
    [mesh, selection, dimension],
  );
  const rows =
    mesh &&
    ([
      ['Vertices', mesh.points.length / 3],
      [`Boundary ${NOUNS[mesh.facets.pointsPerCell]}`, mesh.facets.body.length],
      [`Interior ${NOUNS[mesh.cells.pointsPerCell]}`, mesh.cells.body.length],
      ...(mesh.drawn?.count ? [["The method's cells", mesh.drawn.count]] : []),
      ...(mesh.polyhedra ? [['Polyhedra', mesh.polyhedra.count]] : []),
      ...(mesh.openEdges.length ? [['Open edges', mesh.openEdges.length / 2]] : []),
    ] as [string, number][]);
  return (
    <>
      {at && <Vertex key={at.join()} at={at} />}
      {tool === 'flood' && (
        <Section title="Flood">
          <NumberRow
            label="Stop at"
            unit="°"
            value={floodDegrees}
            check={(angle) => (angle < 0 || angle > 180) && 'From 0 to 180.'}
            onChange={(angle) => useApp.setState({ floodDegrees: angle })}
          />
        </Section>
      )}
      <Section title="Starting mesh">
        {refusal && <Alert color="red">{refusal}</Alert>}
        {rows && (
          <Table fz="xs" verticalSpacing={2} horizontalSpacing={0} tabularNums withRowBorders={false}>
            <Table.Tbody>
              {[...rows, ['Selected', at ? 1 : (selection?.indices.length ?? 0)] as const].map(
                ([label, value]) => (
                  <Table.Tr key={label}>
                    <Table.Th scope="row" fw={400}>
                      {label}
                    </Table.Th>
                    <Table.Td ta="right">{formatCount(value)}</Table.Td>
                  </Table.Tr>
                ),
              )}
            </Table.Tbody>
          </Table>
        )}
        <p className="help">
          {isOneOfMany && 'Each frequency has a mesh of its own; this is the first. '}
          Solve refines it until the accuracy is met.
          {mesh?.drawn?.count
            ? ' The method makes its cells from triangles, which are what the tools select.'
            : mesh?.drawn
              ? ''
              : ' Its elements are curved, but drawn flat.'}
        </p>
        <Checkbox
          label="Mark the worst cells"
          checked={showsWorstCells}
          onChange={() => useApp.setState({ showsWorstCells: !showsWorstCells })}
        />
        {hasMacroElements && (
          <p className="help">
            A macro-element has no cells. Its own mesh is finer than the one that is drawn on it.
          </p>
        )}
        {hasUnmeshed && <p className="help">Stranded coils need no mesh, and are drawn as in the model.</p>}
        {selection?.kind === 'facets' && selection.indices.length === 2 && (
          <CommandButton id="flipSelected" />
        )}
        {dimension === 3 && selection?.kind === 'cells' && !at && (
          <>
            <CommandButton id="mergeCells" />
            <CommandButton id="splitCells" />
          </>
        )}
        {mesh?.polyhedra && !selection && (
          <p className="help">Cut the view to see the polyhedra, and to select some for merging.</p>
        )}
      </Section>
      {mesh &&
        (['facets', 'cells'] as const).map(
          (kind) =>
            mesh[kind].pointsPerCell > 2 &&
            mesh[kind].body.length > 0 && <Quality key={kind} kind={kind} simplices={mesh[kind]} />,
        )}
      <Sizes />
      <ClipSection />
    </>
  );
}
