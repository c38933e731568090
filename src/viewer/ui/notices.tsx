import type { ComponentChildren, VNode } from 'preact';
import type { ErrorCode } from '../../errors.js';
import { CALENDARS, DAY, parseTime } from '../../time/calendar.js';
import { awaited, ignoredParts } from '../state/address.js';
import { type AppInput, input, openFiles, opening, refusal } from '../state/input.js';
import { workerFailure } from '../state/worker.js';
import { saveFailure } from './save-button.js';

/** What to do on this page, where the library's own advice names an option of the command line. */
const ADVICE: Partial<Record<ErrorCode, string>> = {
  'several-domains': 'On this page, open the files of one domain.',
  calendar: 'On this page, choose the calendar:',
};

function OtherCalendars({ files }: { readonly files: readonly File[] }): VNode {
  return (
    <>
      {CALENDARS.slice(1).map((calendar) => (
        <button key={calendar} onClick={() => openFiles(files, calendar)}>
          Open as {calendar}
        </button>
      ))}
    </>
  );
}

/** A run in the noleap calendar looks like one that lacks a 29 February. */
function lacksLeapDay({ inspection: { times } }: AppInput): boolean {
  const seconds = (time: string): number => parseTime(time, times.calendar)!;
  const skipsIt = ([before, after]: readonly string[]): boolean =>
    before.slice(5, 10) === '02-28' && after.slice(5, 10) === '03-01' && seconds(after) - seconds(before) <= 2 * DAY;
  return times.calendar === 'standard' && times.gaps.some(skipsIt);
}

function Dismissible({ children, dismiss }: { children: ComponentChildren; dismiss: () => void }): VNode {
  return (
    <p class="notice" role="status">
      <span>{children}</span> <button onClick={dismiss}>Dismiss</button>
    </p>
  );
}

/** The library's warnings. A production run may have many, which must not crowd out the map. */
function Warnings({ opened }: { readonly opened: AppInput }): VNode | null {
  const [first, ...more] = opened.inspection.warnings;
  if (first === undefined) return null;
  return (
    <div class="notice">
      {more.length === 0 ? (
        <span>{first}</span>
      ) : (
        <details>
          <summary>{more.length + 1} warnings about this run</summary>
          {[first, ...more].map((warning) => (
            <p key={warning}>{warning}</p>
          ))}
        </details>
      )}
      {opened.files && lacksLeapDay(opened) && <OtherCalendars files={opened.files} />}
    </div>
  );
}

/** What the user should know about the files. */
export function Notices(): VNode {
  const opened = input.value;
  const refused = refusal.value;
  return (
    <div class="notices">
      {workerFailure.value && (
        <p class="notice error" role="alert">
          {workerFailure.value}
        </p>
      )}
      {opening.value && opened && (
        <p class="notice" role="status">
          <span>Opening {opening.value}</span> <progress aria-label="Opening" />
        </p>
      )}
      {refused && (
        <p class="notice error" role="alert">
          <span>
            <strong>Not opened.</strong> {refused.message} {refused.files && refused.code && ADVICE[refused.code]}
          </span>
          {refused.files && refused.code === 'calendar' && <OtherCalendars files={refused.files} />}
          <button onClick={() => (refusal.value = undefined)}>Dismiss</button>
        </p>
      )}
      {saveFailure.value && (
        <Dismissible dismiss={() => (saveFailure.value = undefined)}>{saveFailure.value}</Dismissible>
      )}
      {awaited.value !== undefined && (
        <Dismissible dismiss={() => (awaited.value = undefined)}>
          This address is a view of <strong>{awaited.value}</strong>. Open the files of that run to see it.
        </Dismissible>
      )}
      {ignoredParts.value.length > 0 && awaited.value === undefined && (
        <Dismissible dismiss={() => (ignoredParts.value = [])}>
          Left out of the address's view: {ignoredParts.value.join('; ')}.
        </Dismissible>
      )}
      {opened && <Warnings opened={opened} />}
    </div>
  );
}
