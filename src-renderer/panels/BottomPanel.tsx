import { Badge, Loader, Tabs } from '@mantine/core';
import { useEffect, useRef, type ReactElement } from 'react';
import { describeProgress } from '../../src-core/study/describe';
import { findingsOf } from '../document/checklist';
import { isLine } from '../document/lines';
import { isStale, projectOf, useApp, type Tab } from '../document/store';
import { isTree } from '../document/trees';
import { labelOf } from '../forms/schema';
import { ConvergenceTab, PlotsTab } from '../results/ChartTabs';
import { FrequencyTab, HistoryTab } from '../results/OutputTabs';
import { ResultsTab } from '../results/ResultsTab';
import { showsTime } from '../results/time';
import { showsHarmonics, showsWaves } from '../results/waves';
import { FarFieldTab } from '../results/FarFieldTab';
import { SweepTab } from '../sweep/SweepTab';
import { ChecklistTab } from './ChecklistTab';

function LogTab(): ReactElement {
  const entries = useApp((state) => state.log);
  const end = useRef<HTMLLIElement>(null);
  useEffect(() => void (entries.length && end.current?.scrollIntoView({ block: 'nearest' })), [entries]);
  if (!entries.length) return <p className="empty">Solves, imports, exports and errors are listed here.</p>;
  return (
    <ol className="log">
      {entries.map(({ time, level, text }, k) => (
        <li key={k} ref={end} data-level={level}>
          <time>{new Date(time).toLocaleTimeString('en-GB')}</time>
          {text}
        </li>
      ))}
    </ol>
  );
}

const TABS: Record<Tab, () => ReactElement> = {
  checklist: ChecklistTab,
  results: ResultsTab,
  plots: PlotsTab,
  frequency: FrequencyTab,
  history: HistoryTab,
  farField: FarFieldTab,
  sweep: SweepTab,
  convergence: ConvergenceTab,
  log: LogTab,
};

export function BottomPanel(): ReactElement {
  const suits: Partial<Record<string, boolean>> = {
    plots: useApp((state) => !isTree(projectOf(state)) && !isLine(projectOf(state))),
    frequency: useApp(showsHarmonics),
    history: useApp(showsTime),
    farField: useApp(showsWaves),
  };
  const tabs = Object.entries(TABS).filter(([name]) => suits[name] ?? true);
  const [tab, stale, findings] = [useApp((state) => state.tab), useApp(isStale), useApp(findingsOf)];
  const task = useApp(({ busy, solving, playhead }) =>
    solving?.outputs && tab === 'frequency'
      ? describeProgress(solving.progress)
      : busy.findLast((own) => own !== 'Keeping your changes' && playhead === undefined),
  );
  const badges: Partial<Record<Tab, ReactElement | false>> = {
    checklist: findings.length > 0 && (
      <Badge
        size="xs"
        circle
        variant="filled"
        autoContrast
        color={findings.some(({ blocks }) => blocks) ? 'red.9' : 'yellow.5'}
      >
        {Math.min(99, findings.length)}
      </Badge>
    ),
    results: stale && (
      <Badge size="xs" variant="filled" color="yellow.5" autoContrast>
        stale
      </Badge>
    ),
  };
  return (
    <Tabs
      className="bottom"
      value={tabs.some(([name]) => name === tab) ? tab : 'results'}
      keepMounted={false}
      onChange={(next) => useApp.setState({ tab: next as Tab })}
    >
      <div className="bottom-head">
        <Tabs.List aria-label="Panels">
          {tabs.map(([name]) => (
            <Tabs.Tab key={name} value={name} rightSection={badges[name as Tab]}>
              {labelOf(name)}
            </Tabs.Tab>
          ))}
        </Tabs.List>
        {task && (
          <span className="task">
            <Loader size={12} aria-hidden />
            {task}…
          </span>
        )}
      </div>
      {tabs.map(([name, Content]) => (
        <Tabs.Panel key={name} value={name} tabIndex={0} className="bottom-body">
          <Content />
        </Tabs.Panel>
      ))}
    </Tabs>
  );
}
