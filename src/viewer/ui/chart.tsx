import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useSize } from './use-size.js';

/** Holds a chart, drawn to the width that there is. */
export function Chart({ draw }: { readonly draw: (width: number) => Element }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const { width } = useSize(holder);
  useLayoutEffect(() => {
    if (width > 0) holder.current!.replaceChildren(draw(width));
  }, [draw, width]);
  return <div ref={holder} />;
}
