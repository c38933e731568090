import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';

interface Props {
  readonly label: string;
  readonly text: string;
  readonly placeholder?: string;
  readonly onChange: (text: string) => void;
}

/** Reports on Enter or on leaving. What is being typed survives a redraw of the page. */
export function TextInput({ label, text, placeholder, onChange }: Props): VNode {
  const draft = useSignal<string>();
  return (
    <input
      type="text"
      aria-label={label}
      placeholder={placeholder}
      value={draft.value ?? text}
      onInput={(event) => (draft.value = event.currentTarget.value)}
      onBlur={() => (draft.value = undefined)}
      onChange={(event) => {
        onChange(event.currentTarget.value);
        draft.value = undefined;
      }}
    />
  );
}
