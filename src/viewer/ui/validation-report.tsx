import type { VNode } from 'preact';
import type { Validation } from '../../browser.js';
import { valueLabel } from '../../map/labels.js';

const COLUMNS = ['Variable', 'Largest error', 'Of tolerance', 'Mismatches', 'Near-ties', 'Result'];

/** Mismatches come first. A variable with no value on either side has no error to show. */
export function ValidationReport({ result, time }: { readonly result: Validation; readonly time: string }): VNode {
  const { variables, seconds, device, skipped, passed } = result;
  const failed = variables.filter((own) => !own.passed);
  const count = `${variables.length} variable${variables.length === 1 ? '' : 's'}`;
  return (
    <>
      <p class={passed ? 'verdict' : 'verdict problem'} role="status">
        {passed
          ? `The kernels and float64 agree in ${count}`
          : `The kernels and float64 differ in ${failed.length} of ${count}`}{' '}
        at {time}.
      </p>
      <dl>
        <dt>{seconds.gpu.toFixed(3)} s</dt>
        <dd>{device}</dd>
        <dt>{seconds.cpu.toFixed(3)} s</dt>
        <dd>CPU (float64, one thread)</dd>
      </dl>
      <p class="hint">
        The times include reading, and not compiling.
        {skipped.length > 0 && ` The input cannot give ${skipped.map(({ name }) => name).join(', ')}.`}
      </p>
      <div class="table" tabIndex={0}>
        <table>
          <thead>
            <tr>
              {COLUMNS.map((title) => (
                <th key={title}>{title}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {[...failed, ...variables.filter((own) => own.passed)].map((own) => {
              const compared = own.missing < own.values;
              return (
                <tr key={own.name} class={own.passed ? undefined : 'problem'}>
                  <th>{own.name}</th>
                  <td>{compared ? valueLabel(Number(own.largestError.toPrecision(2)), own.units) : ''}</td>
                  <td>{compared ? `${(100 * own.toleranceUsed).toFixed(0)} %` : ''}</td>
                  <td>{own.mismatches}</td>
                  <td>{own.nearTies}</td>
                  <td>{own.passed ? (compared ? 'ok' : 'all missing') : 'mismatch'}</td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
    </>
  );
}
