import type { PropertyEntry, View } from 'mtpsim/plugin';
import { useState } from 'preact/hooks';
import { isList, propertyText, sizeText } from '../text.ts';
import { FilePicker } from './controls.tsx';

/** MTP 1.1 §5.3.2.3, as `get` gives it. */
interface Form {
  readonly kind: string;
  readonly min?: View;
  readonly max?: View;
  readonly step?: View;
  readonly values?: readonly View[];
  readonly pattern?: string;
}

interface Props {
  readonly entry: PropertyEntry;
  /** Gives undefined if the device refuses the value. */
  onSet(value: string): Promise<unknown>;
}

/** As `set` takes it. */
const valueText = (value: View): string => (isList(value) ? value.join(' ') : String(value ?? ''));

function hintFor({ kind, min, max, step, pattern }: Form): string | undefined {
  if (kind === 'range') return `${min} to ${max}, in steps of ${step}`;
  return kind === 'dateTime' ? 'YYYYMMDDThhmmss' : pattern;
}

async function base64Of(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

/** The control that a property's form calls for. The device judges the value. */
export function PropertyEditor({ entry, onSet }: Props) {
  const { property, type, value, form: view } = entry;
  const form = view as unknown as Form;
  const current = valueText(value);
  // Fresh values do not overwrite what is being typed. Once that is accepted, it stays only until the next one comes.
  const [typed, setTyped] = useState<{ readonly text: string; readonly replaces?: PropertyEntry } | undefined>(
    undefined,
  );
  const draft = (typed?.replaces ?? entry) === entry ? typed?.text : undefined;
  const submit = async (text: string): Promise<void> => {
    setTyped({ text });
    const outcome = (await onSet(text)) === undefined ? undefined : { text, replaces: entry };
    setTyped((latest) => (latest?.text === text ? outcome : latest));
  };

  if (type === 'AUINT8')
    return (
      <span class="inline">
        {sizeText(atob(current).length)}
        <FilePicker label="Load…" onPick={async ([file]) => file && onSet(await base64Of(file))} />
      </span>
    );
  if (form.values)
    return (
      <select
        aria-label={property}
        value={draft ?? current}
        onChange={({ currentTarget }) => submit(currentTarget.value)}
      >
        {[...new Map([...form.values, value].map((each) => [valueText(each), each]))].map(([text, choice]) => (
          <option key={text} value={text}>
            {propertyText(property, choice)}
          </option>
        ))}
      </select>
    );
  const { min, max, step } = form;
  const isNumber = typeof min === 'number' && typeof max === 'number' && typeof step === 'number';
  return (
    <input
      {...(isNumber ? { type: 'number', min, max, step: step || 1 } : { type: 'text' })}
      aria-label={property}
      title={hintFor(form)}
      placeholder={hintFor(form)}
      spellcheck={false}
      value={draft ?? current}
      onInput={({ currentTarget }) => setTyped({ text: currentTarget.value })}
      onChange={({ currentTarget }) => draft !== undefined && submit(currentTarget.value)}
      onKeyDown={({ key }) => key === 'Escape' && setTyped(undefined)}
    />
  );
}
