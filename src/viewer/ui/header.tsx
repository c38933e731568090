import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { formatDuration } from '../../time/calendar.js';
import icon from '../icon.svg';
import { hasServedRun, type AppInput, input, openFiles, openSample, openServedRun } from '../state/input.js';
import { map } from '../state/map.js';
import { saveNetcdf, savePng } from '../state/save.js';
import { SaveButton } from './save-button.js';
import { ValidationDialog } from './validation-dialog.js';

function summary({ inspection: { files, grid, times, streams } }: AppInput): string {
  const formats = [...new Set(files.map(({ format }) => format))].join(', ');
  const spacing = streams.length > 1 ? ` in ${streams.length} streams` : `, every ${formatDuration(times.step ?? 0)}`;
  const frames = times.step ? `${times.frames} frames${spacing}` : '1 frame';
  const calendar = times.calendar === 'standard' ? [] : [`${times.calendar} calendar`];
  return [formats, [grid.columns, grid.rows, grid.levels].filter(Boolean).join(' × '), frames, ...calendar].join(' · ');
}

/** The input and the device, the ways to change and to check them, and to save the map. */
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
          <strong title={files[0].name}>
            {opened.origin === 'sample' ? 'Sample, with invented weather' : files[0].name.split(/[\\/]/).at(-1)}
            {files.length > 1 && ` and ${files.length - 1} more`}
          </strong>
          <span>{summary(opened)}</span>
        </p>
      )}
      <div class="actions">
        {opened && <span class="device">{opened.device}</span>}
        {!opened?.isArchive && <ValidationDialog />}
        <SaveButton text="Save NetCDF" disabled={!map.value.value} save={saveNetcdf} />
        <SaveButton text="Save PNG" disabled={!map.value.value} save={savePng} />
        {hasServedRun && opened?.origin !== 'served' && <button onClick={openServedRun}>Served run</button>}
        {!hasServedRun && opened?.origin === 'files' && <button onClick={openSample}>Sample</button>}
        <button class="primary" title="Or drop them on the page" onClick={() => picker.current!.click()}>
          Open wrfout files
        </button>
        <input ref={picker} type="file" multiple hidden onChange={onChange} />
      </div>
    </header>
  );
}
