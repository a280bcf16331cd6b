/** The inspector for a tree of tubes: how it branches, and the points of its probes. */
import { ActionIcon, Button, NativeSelect } from '@mantine/core';
import { IconPlus, IconX } from '@tabler/icons-react';
import type { ReactElement } from 'react';
import { largest, range } from '../../src-core/algebra/collections';
import { forcedTips, momentOf } from '../../src-core/geometry/tree';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { formatCount, formatShort } from '../../src-core/project/format-number';
import { LIMITS } from '../../src-core/project/limits';
import { copyOf, valueAt, type Path } from '../document/paths';
import { projectOf, useApp } from '../document/store';
import { drawnTreeOf } from '../document/trees';
import { useForm } from '../forms/context';
import { ScalarField } from '../forms/Quantities';
import { Row } from '../forms/Row';
import { unitLabel } from '../forms/units';
import { Section } from '../panels/Section';
import { ProjectField, ProjectFields } from './ProjectForm';

const useDrawnTree = () => useApp((state) => drawnTreeOf(projectOf(state)));

/** What the endless tree comes to. */
function Extent(): ReactElement | null {
  const [drawn, unit] = [useDrawnTree(), unitLabel(useForm().lengthUnit)];
  if (!drawn) return null;
  const { length, children } = drawn.tree;
  const longest = length / (1 - largest(children.map(({ lengthRatio }) => lengthRatio)));
  const volume =
    momentOf(children, 1) < 1 - 1e-12
      ? `${formatShort(1 / (1 - momentOf(children, 1)), 3)} times the root's`
      : 'infinite';
  const { length: count } = drawn.branches;
  return (
    <p className="help">
      {`${count > 1 ? `${formatCount(count)} branches are` : 'Only the root is'} meshed, and the echoes of all others are exact. `}
      {`The farthest tip is ${formatShort(longest, 3)} ${unit} from the inlet, and the volume is ${volume}.`}
    </p>
  );
}

export function TreeShape({ path }: { path: Path }): ReactElement {
  const [{ change }, list] = [useForm(), [...path, 'children']];
  const children = useApp((state) => valueAt(projectOf(state), list)) as object[];
  const setCount = (count: number): void =>
    change(list, copyOf(range(count).map((k) => children[k] ?? children.at(-1))), 'the branching');
  return (
    <Section title="Branching">
      <ProjectFields path={path} only={['length', 'radius', 'depth']} />
      <Row label="Children" help="Into how many every branch divides.">
        <NativeSelect
          aria-label="Children"
          value={String(children.length)}
          data={range(LIMITS.treeChildren).map((k) => String(k + 1))}
          onChange={({ currentTarget }) => setCount(Number(currentTarget.value))}
        />
      </Row>
      {children.map((_, k) => (
        <div key={k} className="fields inset" role="group" aria-label={`Child ${k + 1}`}>
          <ProjectField path={[...list, k, 'lengthRatio']} label={`Length ratio ${k + 1}`} isRequired />
          <ProjectField path={[...list, k, 'areaRatio']} label={`Area ratio ${k + 1}`} isRequired />
        </div>
      ))}
      <Extent />
    </Section>
  );
}

/** What holds on a face that no condition names, or whatever names it. */
export function TreeFaceNote({
  face,
  isAssigned,
}: {
  face: string;
  isAssigned: boolean;
}): ReactElement | null {
  const children = useDrawnTree()?.tree.children;
  const forced = face === 'tips' && children && forcedTips(children);
  if (!forced && isAssigned) return null;
  return (
    <p className="help">
      {forced
        ? `With these ratios the tips act as ${forced} ones, whichever they are.`
        : 'Hard, unless a condition says otherwise.'}
    </p>
  );
}

const BRANCH = { description: "The root is 1, and a child adds a digit to its parent's number." };
const DISTANCE = { unit: 'length', description: 'Along the branch, from its end nearer to the root.' };

export function TreeProbe({ path }: { path: Path }): ReactElement {
  const [{ change, problem }, list] = [useForm(), [...path, 'points']];
  const points = useApp((state) => valueAt(projectOf(state), list)) as Formula[][];
  const write = (next: Formula[][]): void => change(list, copyOf(next), 'the points');
  const stray = ['part', 'side'].filter((key) => !problem?.place.endsWith(key));
  return (
    <>
      <ProjectFields path={path} except={['points', ...stray]} />
      {points.map((point, k) => (
        <div key={k} className="fields inset" role="group" aria-label={`Point ${k + 1}`}>
          {[BRANCH, DISTANCE].map((node, part) => (
            <ScalarField
              key={part}
              {...{ node, dimension: 1, isRequired: true }}
              label={`${part ? 'Distance' : 'Branch'} ${k + 1}`}
              path={[...list, k, part]}
              value={point[part]}
              aside={
                !part &&
                points.length > 1 && (
                  <ActionIcon
                    size={16}
                    aria-label={`Remove point ${k + 1}`}
                    onClick={() => write(points.toSpliced(k, 1))}
                  >
                    <IconX size={12} />
                  </ActionIcon>
                )
              }
            />
          ))}
        </div>
      ))}
      <Button
        variant="subtle"
        leftSection={<IconPlus size={14} />}
        onClick={() => write([...points, [1, 0]])}
      >
        Add a point
      </Button>
      <p className="help">{BRANCH.description}</p>
    </>
  );
}
