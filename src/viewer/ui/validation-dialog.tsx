import { signal } from '@preact/signals';
import { proxy } from 'comlink';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { Validation } from '../../browser.js';
import { messageOf } from '../../errors.js';
import { periodLabel } from '../../map/labels.js';
import { input } from '../state/input.js';
import { settings, variable } from '../state/selection.js';
import { shownFrame } from '../state/time.js';
import { worker } from '../state/worker.js';
import { ValidationReport } from './validation-report.js';

interface Attempt {
  readonly time: string;
  readonly share?: number;
  readonly result?: Validation;
  readonly error?: string;
}

const attempt = signal<Attempt>();
let attempts = 0;

/** Takes a name or a set. */
async function validate(name: string): Promise<void> {
  const [own, time] = [++attempts, input.value!.times[shownFrame.value]];
  const show = (state: Partial<Attempt>): void => {
    if (own === attempts) attempt.value = { time: periodLabel(time, time), ...state };
  };
  const report = (share: number): void => void (share < 1 && show({ share }));
  show({});
  try {
    show({ result: await worker.validate(name, settings.value, shownFrame.value, proxy(report)) });
  } catch (error) {
    show({ error: messageOf(error) });
  }
}

function abandon(): void {
  attempts++;
  attempt.value = undefined;
  void worker.stop('validation');
}

/** The button, and the dialog that it opens. */
export function ValidationDialog(): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const { time, share, result, error } = attempt.value ?? {};
  const busy = attempt.value !== undefined && !result && !error;
  const onCpu = input.value?.backend === 'cpu';
  const scopes = [
    [variable.value?.name ?? '', variable.value?.name],
    ['core', 'The core set'],
    ['all', 'All variables'],
  ];
  return (
    <>
      <button disabled={!input.value} onClick={() => dialog.current!.showModal()}>
        Validate
      </button>
      <dialog ref={dialog} aria-label="Validate" onClose={abandon}>
        <h2>
          <b>Validate the kernels against float64</b>
          <button onClick={() => dialog.current!.close()}>{busy ? 'Stop' : 'Close'}</button>
        </h2>
        <p>
          {onCpu
            ? 'There is nothing to validate: every value here comes from the float64 references.'
            : 'Runs the kernels and their float64 references on the frame of the map, with the methods in force.'}
        </p>
        <p class="scopes">
          {scopes.map(([name, label]) => (
            <button key={name} class="primary" disabled={onCpu} onClick={() => validate(name!)}>
              {label}
            </button>
          ))}
          {busy && <progress aria-label="Validating" {...(share === undefined ? {} : { value: share })} />}
        </p>
        {error && (
          <p class="problem" role="alert">
            {error}
          </p>
        )}
        {result && <ValidationReport result={result} time={time!} />}
      </dialog>
    </>
  );
}
