import type { PropertyEntry } from 'mtpsim/plugin';
import { act, notice } from '../actions.ts';
import { propertyText } from '../text.ts';
import { CloseButton } from './controls.tsx';
import { PropertyEditor } from './property-editor.tsx';

const FORCE_ADVICE = ', or add force=1';

/** A value that the form rules out is worth testing an initiator with, so the command's way out becomes a button. */
async function set(command: string, params: object): Promise<unknown> {
  const outcome = await act(command, params);
  const refusal = notice.value;
  const remedy = { label: 'Set anyway', run: () => act(command, { ...params, force: true }) };
  if (refusal?.text.endsWith(FORCE_ADVICE))
    notice.set({ ...refusal, text: refusal.text.replace(FORCE_ADVICE, ''), remedy });
  return outcome;
}

interface Props {
  readonly entries: readonly PropertyEntry[];
  /** The command that sets one, and its arguments that name their owner. */
  readonly command: string;
  readonly owner?: object;
}

export const PropertyTable = ({ entries, command, owner }: Props) => (
  <table class="properties">
    <tbody>
      {entries.map((entry) => {
        const { property, type, writable, source } = entry;
        return (
          <tr key={property}>
            <th scope="row" title={property}>
              {property}
            </th>
            <td>
              {source === 'fixed' ? (
                <span class="fixed" title={propertyText(property, entry.value)}>
                  {propertyText(property, entry.value)}
                </span>
              ) : (
                <PropertyEditor entry={entry} onSet={(value) => set(command, { ...owner, property, value })} />
              )}
            </td>
            <td class="type" title={`An initiator can ${writable ? 'read and set' : 'only read'} it`}>
              {type} {writable ? 'rw' : 'ro'}
            </td>
            {source && (
              <td class="remove">
                {source === 'set' && (
                  <CloseButton label={`Remove ${property}`} onClick={() => act('unset', { ...owner, property })} />
                )}
              </td>
            )}
          </tr>
        );
      })}
    </tbody>
  </table>
);
