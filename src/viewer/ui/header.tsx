import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { formatDuration } from '../../time/calendar.js';
import icon from '../icon.svg';
import { type Input, input, openFiles, openSample } from '../state/input.js';
import { ValidationDialog } from './validation-dialog.js';

function summary({ inspection: { files, grid, times } }: Input): string {
  const formats = [...new Set(files.map(({ format }) => format))].join(', ');
  const frames = times.step ? `${times.frames} frames, every ${formatDuration(times.step)}` : '1 frame';
  const calendar = times.calendar === 'standard' ? [] : [`${times.calendar} calendar`];
  return [formats, `${grid.columns} × ${grid.rows} × ${grid.levels}`, frames, ...calendar].join(' · ');
}

/** The input and the device, and the ways to change and to check them. */
export function Header(): VNode {
  const picker = useRef<HTMLInputElement>(null);
  const opened = input.value;
  const files = opened?.inspection.files ?? [];
  const onChange = (): void => {
    void openFiles([...picker.current!.files!]);
    picker.current!.value = '';
  };
  return (
    <header>
      <h1>
        <img src={icon} alt="" /> wrf-cordex
      </h1>
      {opened && (
        <p class="input">
          <strong>
            {opened.isSample ? 'Sample, with invented weather' : files[0].name}
            {files.length > 1 && ` and ${files.length - 1} more`}
          </strong>
          <span>{summary(opened)}</span>
        </p>
      )}
      <div class="actions">
        {opened && <span class="device">{opened.device}</span>}
        <ValidationDialog />
        {opened?.isSample === false && <button onClick={openSample}>Sample</button>}
        <button class="primary" title="Or drop them on the page" onClick={() => picker.current!.click()}>
          Open wrfout files
        </button>
        <input ref={picker} type="file" multiple hidden onChange={onChange} />
      </div>
    </header>
  );
}
