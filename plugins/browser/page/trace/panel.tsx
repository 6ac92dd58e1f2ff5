import { useMemo } from 'preact/hooks';
import type { TraceState } from '../../../trace/index.ts';
import { act, attempt, copy, useCommand } from '../actions.ts';
import { request } from '../api.ts';
import { useObserved } from '../observable.ts';
import { counted, durationText, timeText, visible } from '../text.ts';
import { Button, Filter, Switch } from '../widgets/controls.tsx';
import { type RowAttributes, VirtualList } from '../widgets/virtual-list.tsx';
import { Detail } from './detail.tsx';
import { KINDS, type Kind, keyOf, log, type Row } from './log.ts';
import { findingsOf, injectedInto, isError, lineOf, nameOf, outcomeOf, sizeOf, subjectOf } from './records.ts';

const HEADER = (
  <div class="row">
    <span class="wide">Time</span>
    <span class="wide">Link</span>
    <span>Operation</span>
    <span>Response</span>
    <span class="end wide">Size</span>
    <span class="end">Duration</span>
  </div>
);

/** Logarithmic, from 0.1 ms to 10 s. */
const barWidth = (duration: number): string => `${Math.max(2, Math.min(100, 20 * Math.log10(duration * 10)))}%`;

function TraceRow({ row: { record }, attributes }: { readonly row: Row; readonly attributes: RowAttributes }) {
  const [injected, findings] = [injectedInto(record), findingsOf(record)];
  const classes = [
    'row',
    record.type,
    isError(record) && 'error',
    injected.length > 0 && 'injected',
    findings.length > 0 && 'finding',
  ];
  return (
    <div class={classes.filter(Boolean).join(' ')} {...attributes}>
      <span class="muted wide">{timeText(record.time)}</span>
      <span class="muted wide">c{record.connection}</span>
      <span class="name">
        <span class="operation">{nameOf(record)}</span>
        <span class="muted">{subjectOf(record)}</span>
        {injected.length > 0 && (
          <span class="badge injected" title={injected.join('\n')}>
            injected
          </span>
        )}
        {findings.length > 0 && (
          <span class="badge finding" title={findings.join('\n')}>
            finding
          </span>
        )}
      </span>
      <span class="outcome">{outcomeOf(record)}</span>
      <span class="muted end wide">{sizeOf(record)}</span>
      {record.type === 'transaction' && (
        <span class="duration">
          <span class="track">
            <span style={{ width: barWidth(record.duration) }} />
          </span>
          <span class="muted end">{durationText(record.duration)}</span>
        </span>
      )}
    </div>
  );
}

/** The switches of the `trace` command. */
function Switches() {
  const state = useCommand<TraceState>('trace');
  if (!state) return null;
  const set = (name: string) => (setting: boolean) => act('trace', { switch: name, setting });
  return (
    <>
      {state.save && <span class="code saving">{visible(state.save)}</span>}
      <Switch title="Write each data phase to a file of its own" isOn={state.save !== null} onChange={set('save')}>
        Save data
      </Switch>
      <span class="divider" />
      <Switch
        title="Print each transaction on the device's standard error"
        isOn={state.trace}
        onChange={(isOn) => act('trace', { switch: isOn })}
      >
        Print
      </Switch>
      <Switch title="Print the fields of datasets" isOn={state.verbose} onChange={set('verbose')}>
        Verbose
      </Switch>
      <Switch title="Print the start of each data phase in hex" isOn={state.data} onChange={set('data')}>
        Data
      </Switch>
    </>
  );
}

function whyEmpty(): string {
  if (log.total === 0) return 'Nothing yet. Transactions and events appear here once an initiator connects.';
  return log.kind === 'Findings' ? 'No finding matches. Findings need --strict.' : 'No row matches the filter.';
}

async function clear(): Promise<void> {
  log.clear();
  await attempt(request('rows', { method: 'DELETE' }));
}

function onKeyDown({ key, ctrlKey, metaKey }: KeyboardEvent): void {
  if (key === 'Escape') log.select(undefined);
  else if (key === 'c' && (ctrlKey || metaKey) && log.selected) void copy(lineOf(log.selected.record), 'the row');
}

export function TracePanel() {
  const { version, filter, kind, isPaused, selected, total, waiting } = useObserved(log);
  const rows = useMemo(() => log.shown, [version]);
  const selectedKey = selected && keyOf(selected);
  const index = useMemo(
    () => (selectedKey === undefined ? -1 : rows.findLastIndex((row) => keyOf(row) === selectedKey)),
    [rows, selectedKey],
  );
  const copyAll = () => copy(rows.map(({ record }) => `${lineOf(record)}\n`).join(''), counted(rows.length, 'row'));
  return (
    <>
      <div class="toolbar">
        <Filter label="Filter" value={filter} onInput={(text) => log.setFilter(text, kind)} />
        <span class="choices">
          {(Object.keys(KINDS) as Kind[]).map((each) => (
            <Button key={each} pressed={each === kind} onClick={() => log.setFilter(filter, each)}>
              {each}
            </Button>
          ))}
        </span>
        <span class="spacer" />
        <Button onClick={() => log.setPaused(!isPaused)}>{isPaused ? 'Resume' : 'Pause'}</Button>
        <Button onClick={clear}>Clear</Button>
        <Button title="Copy the listed rows as text" disabled={rows.length === 0} onClick={copyAll}>
          Copy
        </Button>
        <span class="divider" />
        <a class="button" href="trace.jsonl" download>
          Save JSON Lines
        </a>
        <a class="button" href="trace.pcapng" download>
          Save pcapng
        </a>
      </div>
      <div class="split">
        <VirtualList
          role="listbox"
          label="Transactions and events"
          header={HEADER}
          empty={whyEmpty()}
          count={rows.length}
          selected={index}
          selectedKey={selectedKey}
          followsEnd={index < 0}
          onSelect={(chosen) => log.select(rows[chosen])}
          onKeyDown={onKeyDown}
          row={(at, attributes) => (
            <TraceRow key={keyOf(rows[at] as Row)} row={rows[at] as Row} attributes={attributes} />
          )}
        />
        {selected && <Detail key={selectedKey} row={selected} />}
      </div>
      <footer class="toolbar">
        <span class="muted count">
          {rows.length < total && `${rows.length.toLocaleString('en')} of `}
          {counted(total, 'row')}
          {isPaused && ` · paused, ${waiting.toLocaleString('en')} more waiting`}
        </span>
        <span class="spacer" />
        <Switches />
      </footer>
    </>
  );
}
