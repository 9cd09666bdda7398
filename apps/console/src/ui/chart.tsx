import { useState } from 'preact/hooks';
import { clock } from '../format/time.js';
import type { View } from './view.js';

/** One value for each time, or none where nothing was measured. */
interface Series {
  readonly name: string;
  readonly values: readonly (number | undefined)[];
}

interface Props {
  readonly label: string;
  readonly times: readonly string[];
  readonly series: readonly Series[];
  readonly format: (value: number) => string;
  readonly empty: string;
}

/** Lines over evenly spaced times. The legend reads out the latest values, or those pointed at. */
export function Chart({ label, times, series, format, empty }: Props): View {
  const [pointed, setPointed] = useState<number>();
  const highest = Math.max(0, ...series.flatMap(({ values }) => values.map((each) => each ?? 0)));
  if (highest === 0) return <div class="chart empty">{empty}</div>;
  const top = ceilingOf(highest);
  const last = times.length - 1;
  const ticks = [0, Math.round(last / 2), last].map((index) => times[index]);
  const pointedTime = pointed === undefined ? undefined : times[pointed];

  return (
    <figure class="chart">
      <figcaption>
        {series.map(({ name, values }, index) => {
          const value = pointedTime ? values[pointed ?? 0] : values.at(-1);
          return (
            <span class={`series-${index}`}>
              {name} <b>{value === undefined ? '–' : format(value)}</b>
            </span>
          );
        })}
        {pointedTime && <time>{clock(pointedTime)}</time>}
      </figcaption>
      <div class="y-axis">
        {[top, top / 2, 0].map((value) => (
          <span>{format(value)}</span>
        ))}
      </div>
      <svg
        role="img"
        aria-label={`${label}, at most ${format(highest)}`}
        viewBox={`0 0 ${Math.max(last, 1)} 100`}
        preserveAspectRatio="none"
        onPointerLeave={() => setPointed(undefined)}
        onPointerMove={({ currentTarget, clientX }) => {
          const { left, width } = currentTarget.getBoundingClientRect();
          setPointed(Math.round(((clientX - left) / width) * last));
        }}
      >
        <path class="rule" d={`M0 0H${last}M0 50H${last}M0 100H${last}`} />
        {pointedTime && <path class="rule" d={`M${pointed} 0V100`} />}
        {series
          .map(({ values }, index) => <path class={`series-${index}`} d={pathOf(values, top)} />)
          .reverse()}
      </svg>
      <div class="x-axis">
        {ticks.map((time) => (
          <span>{time && clock(time)}</span>
        ))}
      </div>
    </figure>
  );
}

/** A round number, whose half is round too. */
function ceilingOf(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return ([2, 4, 6, 8].find((factor) => factor * power >= value) ?? 10) * power;
}

/** Each run starts with a line of no length, so that a lone value shows as a dot. */
function pathOf(values: Series['values'], top: number): string {
  const steps = values.map((value, index) => {
    if (value === undefined) return '';
    const point = `${index} ${(100 - (100 * value) / top).toFixed(1)}`;
    return values[index - 1] === undefined ? `M${point}h0` : `L${point}`;
  });
  return steps.join('');
}
