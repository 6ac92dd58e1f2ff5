import { useState } from 'preact/hooks';
import type { QuirkEntry } from '../../../quirks/index.ts';
import { act, useCommand } from '../actions.ts';
import { Filter, Section, Switch } from '../widgets/controls.tsx';

export function Quirks() {
  const quirks = useCommand<QuirkEntry[]>('quirks');
  const [filter, setFilter] = useState('');
  const found = quirks?.filter(({ name, summary }) =>
    `${name} ${summary}`.toLowerCase().includes(filter.trim().toLowerCase()),
  );
  const tools = quirks && (
    <>
      <span class="muted">
        {quirks.filter(({ on }) => on).length} of {quirks.length} on
      </span>
      <Filter label="Filter quirks" value={filter} onInput={setFilter} />
    </>
  );
  return (
    <Section title="Quirks" tools={tools}>
      {quirks === null && <p class="none">The quirks plug-in is off.</p>}
      {found?.length === 0 && <p class="none">No quirk matches the filter.</p>}
      <div class="quirks">
        {found?.map(({ name, on, summary, seenOn, usbOnly }) => (
          <Switch
            key={name}
            title={seenOn.length > 0 ? `Seen on: ${seenOn.join('; ')}` : summary}
            isOn={on}
            onChange={(state) => act('quirk', { name, state })}
          >
            <span>
              <span class="inline">
                <span class="code">{name}</span>
                {usbOnly && <span class="badge">USB only</span>}
              </span>
              <span class="muted">{summary}</span>
            </span>
          </Switch>
        ))}
      </div>
    </Section>
  );
}
