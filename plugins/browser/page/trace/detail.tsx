import type { DecodedRecord, View } from 'mtpsim/plugin';
import { useState } from 'preact/hooks';
import { copy, useLoaded } from '../actions.ts';
import { request, withQuery } from '../api.ts';
import { addRule, draft, draftFor, ruleText } from '../faults/draft.ts';
import { counted, durationText, hex, isList, paramsText, timeText, viewText, visible } from '../text.ts';
import { Button, CloseButton, Facts, Section } from '../widgets/controls.tsx';
import { log, type Row } from './log.ts';
import { type AnyRecord, findingsOf, injectedInto, nameOf, outcomeOf, pathOf } from './records.ts';

const MAX_ELEMENTS_SHOWN = 500;
const isFlat = (view: View): boolean => view === null || typeof view !== 'object';

/** A line for each field of a dataset, or for each element of a list of them. */
function Dataset({ view }: { readonly view: View }) {
  const [isWhole, setIsWhole] = useState(false);
  if (view === null || typeof view !== 'object') return <p class="code">{viewText(view)}</p>;
  if (!isList(view)) return <Facts facts={Object.entries(view).map(([name, value]) => [name, viewText(value)])} />;
  const shown = isWhole ? view : view.slice(0, MAX_ELEMENTS_SHOWN);
  return (
    <>
      <p class="muted">{counted(view.length, 'element')}</p>
      <p class="code lines">{shown.map(viewText).join(view.every(isFlat) ? ', ' : '\n')}</p>
      {shown.length < view.length && <Button onClick={() => setIsWhole(true)}>Show all</Button>}
    </>
  );
}

function hexLines(data: string): string {
  const lines = (data.match(/.{1,32}/g) ?? []).map((digits, line) => {
    const pairs = digits.match(/../g) ?? [];
    const text = String.fromCharCode(...pairs.map((pair) => Number.parseInt(pair, 16))).replace(/[^ -~]/g, '.');
    return `${(line * 16).toString(16).padStart(4, '0')}  ${pairs.join(' ').padEnd(47)}  ${text}`;
  });
  return lines.join('\n');
}

function Data({ record: { data = '', bytesReceived, bytesSent } }: { readonly record: DecodedRecord }) {
  const size = bytesReceived + bytesSent;
  const extent = `${data.length / 2 < size ? `the first ${(data.length / 2).toLocaleString('en')} of ` : ''}${counted(size, 'byte')}`;
  return (
    <Section title={bytesReceived > 0 ? 'Data received' : 'Data sent'} tools={<span class="muted">{extent}</span>}>
      <pre class="hex">{hexLines(data)}</pre>
    </Section>
  );
}

function factsOf(record: AnyRecord): [string, string | undefined][] {
  const ended = record.type === 'transaction' ? record : undefined;
  const code = typeof ended?.responseCode === 'number' ? ` (${hex(ended.responseCode, 4)})` : '';
  return [
    ['Code', hex(record.code, 4)],
    ['Parameters', paramsText(record.params) || undefined],
    ['Object', visible(pathOf(record) ?? '') || undefined],
    ['Response', record.type === 'event' ? undefined : outcomeOf(record) + code],
    ['Response parameters', paramsText(ended?.responseParams ?? []) || undefined],
    ['Transaction ID', paramsText([record.transactionId])],
    ['Connection', `c${record.connection}, ${record.transport}`],
    ['Time', timeText(record.time) + (ended ? `, for ${durationText(ended.duration)}` : '')],
  ];
}

export function Detail({ row: { number, record } }: { readonly row: Row }) {
  const loaded = useLoaded(
    async () => (number === undefined ? undefined : request<DecodedRecord | null>(withQuery('row', { number }))),
    [number],
  );
  const decoded = loaded?.arguments && loaded;
  const named = Object.entries(decoded?.arguments ?? {});
  const rule = record.type === 'event' ? undefined : draftFor(record);
  return (
    <aside aria-label="Details">
      <div class="toolbar">
        <h2>{nameOf(record)}</h2>
        <span class="spacer" />
        {rule && (
          <Button title={`Add the rule ${ruleText(rule)}`} onClick={() => addRule(ruleText(rule))}>
            Fail next time
          </Button>
        )}
        {rule && (
          <Button
            title="Start a fault rule from this transaction"
            onClick={() => {
              draft.set(rule);
              location.hash = 'faults';
            }}
          >
            Make rule…
          </Button>
        )}
        <Button onClick={() => copy(JSON.stringify(decoded ?? record, null, 2), 'the record')}>Copy JSON</Button>
        <CloseButton label="Close" onClick={() => log.select(undefined)} />
      </div>
      {injectedInto(record).map((what) => (
        <p key={what} class="callout injected">
          Injected: {visible(what)}
        </p>
      ))}
      {findingsOf(record).map((finding) => (
        <p key={finding} class="callout finding">
          {visible(finding)}
        </p>
      ))}
      <Section title={record.type === 'event' ? 'Event' : 'Transaction'}>
        <Facts facts={factsOf(record)} />
      </Section>
      {named.length > 0 && (
        <Section title="Arguments">
          <Facts facts={named.map(([name, value]) => [name, viewText(value)])} />
        </Section>
      )}
      {decoded?.dataset !== undefined && (
        <Section title="Dataset">
          <Dataset view={decoded.dataset} />
        </Section>
      )}
      {decoded?.data && <Data record={decoded} />}
      {record.type === 'transaction' && loaded !== undefined && !decoded && (
        <div class="empty">Its data has made room for newer transactions.</div>
      )}
    </aside>
  );
}
