/** Picks methods and levels, and shows how they converge. */
import { Alert, Button, Checkbox, Group, NativeSelect, Progress, Stack, Text } from '@mantine/core';
import { useState, type ReactElement } from 'react';
import { sameData } from '../../src-core/project/dependence';
import { messageOf } from '../../src-core/project/errors';
import { LIMITS } from '../../src-core/project/limits';
import { dimensionOf } from '../../src-core/project/model';
import type { MethodInput } from '../../src-core/project/schema/method';
import { labelOfMethod, usualLevels, usualMethods } from '../../src-core/study/comparison';
import { situationOf } from '../document/methods';
import { projectOf, useApp } from '../document/store';
import { hasFrames } from '../document/waves';
import { choiceLabel } from '../forms/choice-labels';
import { Row } from '../forms/Row';
import { ProjectField, ProjectForm } from '../inspector/ProjectForm';
import {
  candidatesOf,
  chosenOf,
  isComparisonStale,
  listMethods,
  runComparison,
  withOrder,
} from './comparing';
import { ComparisonResults } from './ComparisonResults';

/** A usual method by what sets it apart, and any other by its settings. */
function nameOf(method: MethodInput): string {
  const {
    interior,
    exterior,
    gluing,
    convection,
    solver,
    preconditioner,
    hermiteEnds,
    order: _,
    ...rest
  } = method;
  if (Object.keys(rest).length || !interior || (exterior && gluing)) return labelOfMethod(method);
  const parts = [
    choiceLabel(interior),
    exterior && `${choiceLabel(exterior)} exterior`,
    gluing && `${choiceLabel(gluing)} gluing`,
    ...[convection, solver, preconditioner].map((own) => own && choiceLabel(own)),
    hermiteEnds && `${hermiteEnds} ends`,
  ];
  return parts
    .filter(Boolean)
    .join(', ')
    .replace(/^Finite elements,/, 'FEM,');
}

function Methods(): ReactElement {
  const project = useApp(projectOf);
  const [chosen, own] = [chosenOf(project), project.method];
  const orders = chosen.flatMap((method) => method.order ?? []);
  const order = typeof orders[0] === 'number' ? orders[0] : undefined;
  // Where the usual methods differ by their order, it is part of each.
  const hasOwnOrders = usualMethods(situationOf(project)).some((method) => method.order);
  const isFull = chosen.length >= LIMITS.comparedMethods;
  return (
    <>
      <Stack gap={7} role="group" aria-label="Methods">
        {candidatesOf(project).map(({ method, isChosen, objection }, k) => (
          <Checkbox
            key={k}
            label={nameOf(method) + (hasOwnOrders && method.order ? `, order ${method.order}` : '')}
            description={objection && objection.replace(/^"[\w-]+" /, 'It ')}
            checked={isChosen}
            disabled={!isChosen && (!!objection || isFull)}
            onChange={() =>
              listMethods(
                isChosen
                  ? chosen.filter((other) => other !== method)
                  : [...chosen, hasOwnOrders ? method : withOrder(method, order)],
              )
            }
          />
        ))}
      </Stack>
      <Group gap={4}>
        <Button variant="subtle" size="compact-xs" disabled={!chosen.length} onClick={() => listMethods([])}>
          Clear
        </Button>
        <Button
          variant="subtle"
          size="compact-xs"
          disabled={!own || isFull || chosen.some((method) => sameData(method, own))}
          onClick={() => listMethods([...chosen, own!])}
        >
          Add the study's method
        </Button>
      </Group>
      {!hasOwnOrders && project.space !== 'line' && (
        <Row label="Order" help="Of all that are chosen, as far as they can have it.">
          <NativeSelect
            aria-label="Order of the methods"
            value={order ?? ''}
            data={[
              { value: '', label: situationOf(project)?.transport?.cause ? 'Usual' : 'Usual: 2' },
              '1',
              '2',
              '3',
              '4',
            ]}
            onChange={({ currentTarget: { value } }) =>
              listMethods(chosen.map((method) => withOrder(method, Number(value) || undefined)))
            }
          />
        </Row>
      )}
    </>
  );
}

export function CompareView(): ReactElement {
  const [project, comparing, compared] = [
    useApp(projectOf),
    useApp((state) => state.comparing),
    useApp((state) => state.compared),
  ];
  const [isStale, [fault, setFault]] = [useApp(isComparisonStale), useState<string>()];
  const run = (): void => {
    setFault(undefined);
    runComparison().catch((error: unknown) => setFault(messageOf(error)));
  };
  return (
    <div className="compare">
      <div className="compare-settings fields">
        <ProjectForm>
          <Methods />
          <ProjectField
            path={['comparison', 'levels']}
            placeholder={String(usualLevels(dimensionOf(project.space)))}
          />
          <ProjectField path={['comparison', 'species']} />
          {(!hasFrames(project) || project.comparison?.exact !== undefined) && (
            <ProjectField path={['comparison', 'exact']} placeholder="None" />
          )}
        </ProjectForm>
        {comparing ? (
          <>
            <Button variant="default" onClick={comparing.cancel}>
              Cancel
            </Button>
            <Progress
              value={Math.max(3, 100 * (comparing.progress?.fraction ?? 0))}
              aria-label="Progress of the comparison"
            />
            <Text size="xs" role="status">
              {comparing.progress?.task ?? 'Meshing'}
            </Text>
          </>
        ) : (
          <Button disabled={!chosenOf(project).length} onClick={run}>
            Compare
          </Button>
        )}
      </div>
      <div className="compare-results">
        {fault && <Alert color="red">{fault}</Alert>}
        {isStale && !comparing && (
          <Alert color="yellow">Stale: the model or these settings have changed. Compare again.</Alert>
        )}
        {compared ? (
          <ComparisonResults comparison={compared.comparison} />
        ) : (
          <p className="empty">
            {project.space === 'line'
              ? 'Each method solves the model at several levels. From one to the next, the elements or the degree double, or the tolerance of Chebyshev functions falls a hundredfold.'
              : 'Each method solves the model on the starting mesh, and on that mesh halved again and again.'}
          </p>
        )}
      </div>
    </div>
  );
}
