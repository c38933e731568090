import type { VNode } from 'preact';
import type { OptionInfo, Settings } from '../../browser.js';
import { TextInput } from './text-input.js';

export type OptionValue = Settings[keyof Settings];

interface Props {
  readonly option: OptionInfo;
  readonly label: string;
  readonly value: OptionValue;
  readonly onChange: (value: OptionValue) => void;
}

/** Text that is no number is passed on as it is, and the library says what the option takes. */
function parse({ kind }: OptionInfo, text: string): OptionValue {
  const toNumber = (word: string): number | string => (Number.isNaN(Number(word)) ? word : Number(word));
  if (text.trim() === '') return undefined;
  if (kind === 'list')
    return text
      .split(/[\s,]+/)
      .filter(Boolean)
      .map(toNumber) as OptionValue;
  return (kind === 'choice' ? text : toNumber(text)) as OptionValue;
}

/** One method or parameter. An empty one is the default. */
export function OptionInput({ option, label, value, onChange }: Props): VNode {
  const text = String(value ?? option.default ?? '');
  const changed = (typed: string): void => onChange(parse(option, typed));
  if (option.kind !== 'choice') return <TextInput label={label} text={text} onChange={changed} />;
  return (
    <select aria-label={label} value={text} onChange={(event) => changed(event.currentTarget.value)}>
      {option.default === undefined && <option value="">default</option>}
      {option.choices.map((choice) => (
        <option key={choice} value={choice}>
          {choice}
        </option>
      ))}
    </select>
  );
}
