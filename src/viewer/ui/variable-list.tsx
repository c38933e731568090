import { computed, signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Entry } from '../messages.js';
import { search } from '../search.js';
import { input } from '../state/input.js';
import { latest } from '../state/latest.js';
import { chooseVariable, variable } from '../state/selection.js';
import { worker } from '../state/worker.js';
import { useSize } from './use-size.js';

const query = signal('');

/** A name such as `ta775` follows a pattern, and is in no list. */
const unlisted = latest(
  computed(() => {
    const name = query.value.trim();
    return name && input.value?.variables.every((entry) => entry.name !== name) ? { name } : undefined;
  }),
  ({ name }) => worker.describe(name, {}),
);

const found = computed<readonly Entry[]>(() => {
  const own = unlisted.value.value;
  return [...(own?.name === query.value.trim() ? [own] : []), ...search(input.value?.variables ?? [], query.value)];
});

function onKeyDown(event: KeyboardEvent): void {
  const at = found.value.findIndex(({ name }) => name === variable.value?.name);
  const next = { ArrowDown: at + 1, ArrowUp: at - 1, Enter: 0 }[event.key];
  if (next === undefined || (event.key === 'Enter' && event.currentTarget instanceof HTMLUListElement)) return;
  event.preventDefault();
  if (found.value[next]) chooseVariable(found.value[next]);
}

export function VariableList(): VNode {
  const list = useRef<HTMLUListElement>(null);
  const { height } = useSize(list);
  const chosen = variable.value?.name;
  const active = found.value.some(({ name }) => name === chosen) ? `variable-${chosen}` : undefined;
  // `scrollIntoView` would scroll the page too.
  useEffect(() => {
    const [box, row] = [list.current!, active ? document.getElementById(active) : null];
    if (!row) return;
    box.scrollTop = Math.min(
      Math.max(box.scrollTop, row.offsetTop + row.offsetHeight - box.clientHeight),
      row.offsetTop,
    );
  }, [active, height, query.value === '']);
  return (
    <section class="variables" aria-label="Variables">
      <input
        type="search"
        placeholder="Search: psl, gust, ta775"
        aria-label="Search the variables"
        aria-controls="variables"
        aria-activedescendant={active}
        spellcheck={false}
        autocapitalize="off"
        value={query.value}
        onInput={(event) => ([query.value, list.current!.scrollTop] = [event.currentTarget.value, 0])}
        onKeyDown={onKeyDown}
      />
      {input.value && found.value.length === 0 && <p class="hint">No variable fits this search.</p>}
      <ul
        ref={list}
        id="variables"
        role="listbox"
        aria-label="Variables"
        aria-activedescendant={active}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        {found.value.map((entry) => (
          <li
            key={entry.name}
            id={`variable-${entry.name}`}
            role="option"
            class={entry.status}
            aria-selected={entry.name === chosen}
            title={entry.longName}
            onClick={() => chooseVariable(entry)}
          >
            <b>{entry.name}</b>
            <span>{entry.longName}</span>
            {entry.status !== 'exact' && <i>{entry.status}</i>}
          </li>
        ))}
      </ul>
    </section>
  );
}
