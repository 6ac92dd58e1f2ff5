interface FieldProps {
  readonly label: string;
  readonly value: string;
  onChange(value: string): void;
}

export const TextField = ({ label, value, hint, onChange }: FieldProps & { readonly hint?: string }) => (
  <label class="field">
    <span>{label}</span>
    <input
      value={value}
      placeholder={hint}
      spellcheck={false}
      onInput={({ currentTarget }) => onChange(currentTarget.value)}
    />
  </label>
);

/** A value that is not among the choices is offered too. */
export const ListField = ({
  label,
  value,
  choices,
  onChange,
}: FieldProps & { readonly choices: readonly string[] }) => (
  <label class="field">
    <span>{label}</span>
    <select aria-label={label} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
      {[...new Set([...choices, value])].map((choice) => (
        <option key={choice}>{choice}</option>
      ))}
    </select>
  </label>
);

export const submitting =
  (action: () => unknown) =>
  (event: Event): void => {
    event.preventDefault();
    action();
  };
