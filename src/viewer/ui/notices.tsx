import type { VNode } from 'preact';
import { CALENDARS } from '../../time/calendar.js';
import { input, openFiles, opening, refusal } from '../state/input.js';
import { workerFailure } from '../state/worker.js';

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

/** What the user should know about the files and the device. */
export function Notices(): VNode {
  const [opened, refused] = [input.value, refusal.value];
  const remedy = isSecureContext ? '' : ' Browsers offer WebGPU only over HTTPS and on localhost.';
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
            <strong>Not opened.</strong> {refused.message}
          </span>
          {refused.files && <OtherCalendars files={refused.files} />}
          <button onClick={() => (refusal.value = undefined)}>Dismiss</button>
        </p>
      )}
      {opened?.backend === 'cpu' && (
        <p class="notice">This browser offers no WebGPU, so the slower CPU path computes the values.{remedy}</p>
      )}
      {opened?.inspection.warnings.map((warning) => (
        <p class="notice" key={warning}>
          <span>{warning.replace('--calendar noleap', 'the noleap calendar')}</span>
          {warning.includes('--calendar') && <OtherCalendars files={opened.files} />}
        </p>
      ))}
    </div>
  );
}
