import { computed, signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { MenuEntry } from '../messages.js';
import { type SearchGroup, grouped, search, UNAVAILABLE } from '../search.js';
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

const isSearching = computed(() => query.value.trim() !== '');

const groups = computed<readonly SearchGroup[]>(() => {
  const { variables = [], subjects = [] } = input.value ?? {};
  if (!isSearching.value) return grouped(variables, subjects);
  const own = unlisted.value.value;
  return grouped([...(own?.name === query.value.trim() ? [own] : []), ...search(variables, query.value)]);
});

const found = computed(() => groups.value.flatMap(({ entries }) => entries));

/** The heading whose variables are shown. A search shows all of its matches. */
const unfolded = signal<string>();

variable.subscribe((entry) => {
  unfolded.value = entry?.status === 'unavailable' ? UNAVAILABLE : entry?.subject;
});

function onKeyDown(event: KeyboardEvent): void {
  const indexOf = (wanted: string | undefined): number => found.value.findIndex(({ name }) => name === wanted);
  const at = indexOf(variable.value?.name);
  const next = { ArrowDown: at + 1, ArrowUp: at - 1, Enter: Math.max(indexOf(query.value.trim()), 0) }[event.key];
  if (next === undefined || (event.key === 'Enter' && !(event.currentTarget instanceof HTMLInputElement))) return;
  event.preventDefault();
  if (found.value[next]) chooseVariable(found.value[next]);
}

function Row({ entry }: { readonly entry: MenuEntry }): VNode {
  return (
    <li
      id={`variable-${entry.name}`}
      role="option"
      class={entry.status}
      aria-selected={entry.name === variable.value?.name}
      title={entry.longName}
      onClick={() => chooseVariable(entry)}
    >
      <b>{entry.name}</b>
      <span>{entry.longName}</span>
      {entry.status === 'derived' && <i>derived</i>}
    </li>
  );
}

function GroupRows({ heading, entries }: SearchGroup): VNode {
  const isOpen = isSearching.value || unfolded.value === heading;
  return (
    <ul role="group" aria-label={heading ?? 'Matches'}>
      {heading && (
        <li
          role="presentation"
          class={isOpen ? 'heading open' : 'heading'}
          onClick={() => (unfolded.value = isOpen ? undefined : heading)}
        >
          <span>{heading}</span> {entries.length}
        </li>
      )}
      {isOpen && entries.map((entry) => <Row key={entry.name} entry={entry} />)}
    </ul>
  );
}

/** The height of a heading, which stays in view above its rows. */
const HEADING_PIXELS = 28;

export function VariableList(): VNode {
  const list = useRef<HTMLDivElement>(null);
  const { height } = useSize(list);
  const chosen = variable.value?.name;
  const active = found.value.some(({ name }) => name === chosen) ? `variable-${chosen}` : undefined;
  // `scrollIntoView` would scroll the page too.
  useEffect(() => {
    const [box, row] = [list.current!, active ? document.getElementById(active) : null];
    if (!row) return;
    box.scrollTop = Math.min(
      Math.max(box.scrollTop, row.offsetTop + row.offsetHeight - box.clientHeight),
      row.offsetTop - HEADING_PIXELS,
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
      <div
        ref={list}
        id="variables"
        role="listbox"
        aria-label="Variables"
        aria-activedescendant={active}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        {groups.value.map((group) => (
          <GroupRows key={group.heading ?? ''} {...group} />
        ))}
      </div>
    </section>
  );
}
