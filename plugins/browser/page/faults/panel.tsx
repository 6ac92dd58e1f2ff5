import { useState } from 'preact/hooks';
import type { FaultEntry } from '../../../fault/index.ts';
import { act, tell, useCommand } from '../actions.ts';
import type { PanelProps } from '../app.tsx';
import { counted, visible } from '../text.ts';
import { Button, CloseButton, Section } from '../widgets/controls.tsx';
import { RuleBuilder } from './builder.tsx';
import { submitting, TextField } from './fields.tsx';
import { Quirks } from './quirks.tsx';

function Rules() {
  const rules = useCommand<FaultEntry[]>('faults');
  return (
    <Section
      title="Rules in force"
      tools={rules && rules.length > 1 && <Button onClick={() => act('clear')}>Remove all</Button>}
    >
      {rules === null && <p class="none">The fault plug-in is off.</p>}
      {rules?.length === 0 && <p class="none">None. Build one above, or from a transaction in the trace.</p>}
      <table class="rules">
        <tbody>
          {rules?.map(({ id, rule, hits }) => (
            <tr key={id}>
              <td class="code">{visible(rule)}</td>
              <td class="end">
                <span class={hits > 0 ? 'badge injected' : 'badge'}>{counted(hits, 'hit')}</span>
              </td>
              <td class="remove">
                <CloseButton label={`Remove rule ${id}`} onClick={() => act('clear', { id })} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </Section>
  );
}

function EventSender({ events }: { readonly events: readonly string[] }) {
  const [code, setCode] = useState('');
  const [params, setParams] = useState('');
  async function send(): Promise<void> {
    const sent = await act<{ sessions: number }>('event', { code, params });
    if (sent)
      tell(
        sent.sessions > 0
          ? `Sent ${code} to ${counted(sent.sessions, 'session')}.`
          : 'No session is open, so nobody got the event.',
      );
  }
  return (
    <form class="fields" onSubmit={submitting(send)}>
      <label class="field">
        <span>Event</span>
        <input
          list="events"
          required
          placeholder="a name, or a hex code"
          spellcheck={false}
          value={code}
          onInput={({ currentTarget }) => setCode(currentTarget.value)}
        />
      </label>
      <datalist id="events">
        {events.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      <TextField label="Parameters" hint="up to three" value={params} onChange={setParams} />
      <button type="submit">Send</button>
    </form>
  );
}

export const FaultsPanel = ({ vocabulary }: PanelProps) => (
  <div class="columns">
    <div>
      <Section title="New rule">
        <RuleBuilder vocabulary={vocabulary} />
      </Section>
      <Rules />
      <Section title="Send an event">
        <EventSender events={vocabulary.events} />
      </Section>
    </div>
    <div>
      <Quirks />
    </div>
  </div>
);
