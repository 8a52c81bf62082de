/** Charts by Observable Plot. Title and key are drawn inside the SVG, so that a saved one stands alone. */
import { dot, type Markish, plot, type PlotOptions, text } from '@observablehq/plot';

/** After Okabe and Ito. They show on light and on dark. */
export const BLUE = '#2b8cd1';
export const ORANGE = '#e08200';
export const GREY = '#8794a3';

export interface KeyEntry {
  label: string;
  colour?: string;
}

export interface Chart {
  title: string;
  key?: KeyEntry[];
  /** Given the size of the area inside the margins that the title and key leave. */
  options: (width: number, height: number) => PlotOptions;
}

const FONT_SIZE = 11;
const LINE = 15;
/** A generous mean, since nothing can be measured before it is drawn. */
const LETTER = 5.9;

/** Each entry's place, wrapped to `width`. */
function layOut(key: KeyEntry[], width: number): (KeyEntry & { x: number; line: number })[] {
  let [x, line] = [0, 1];
  return key.map((entry) => {
    const length = (entry.colour ? 12 : 0) + LETTER * entry.label.length;
    if (x > 0 && x + length > width) [x, line] = [0, line + 1];
    x += length + 10;
    return { ...entry, x: x - length - 10, line };
  });
}

export function drawChart(
  { title, key = [], options }: Chart,
  width: number,
  height: number,
): Element {
  const entries = layOut(key, width);
  const heading = LINE * ((entries.at(-1)?.line ?? 0) + 1) + 12;
  const layout = {
    marginLeft: 46,
    marginRight: 18,
    marginBottom: 36,
    marginTop: 0,
    ...options(width, height - heading),
  };
  const marginTop = heading + layout.marginTop;
  const at = (x: number, line: number): object => ({
    frameAnchor: 'top-left',
    dx: x - layout.marginLeft,
    dy: LINE * line + 8 - marginTop,
  });
  const label = (words: string, x: number, line: number, style?: object): Markish =>
    text([words], { ...at(x, line), text: String, lineAnchor: 'middle', ...style });
  const svg = plot({
    ...layout,
    ...{ width, height, marginTop, figure: false },
    marks: [
      layout.marks,
      label(title, 0, 0, { fontSize: 12.5, fontWeight: 600 }),
      entries.map(({ label: words, colour, x, line }) => [
        colour
          ? dot([0], {
              ...at(x + 4, line),
              x: undefined,
              y: undefined,
              symbol: 'square',
              r: 4.5,
              fill: colour,
            })
          : null,
        label(words, x + (colour ? 12 : 0), line),
      ]),
    ],
  });
  // A strict content security policy forbids Plot's own style sheet.
  svg.querySelector('style')?.remove();
  for (const group of svg.querySelectorAll('[aria-label]')) group.removeAttribute('aria-label');
  const attributes = {
    role: 'img',
    'aria-label': title,
    'font-size': String(FONT_SIZE),
    'font-family': 'Inter, system-ui, sans-serif',
  };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, value);
  return svg;
}

/** Dark on white, whatever the theme. */
export function svgFile(chart: Chart, width: number, height: number): Blob {
  const svg = drawChart(chart, width, height);
  const ground = document.createElementNS(svg.namespaceURI, 'rect');
  for (const [name, value] of Object.entries({ width: '100%', height: '100%', fill: 'white' }))
    ground.setAttribute(name, value);
  svg.prepend(ground);
  svg.setAttribute('color', '#1a2330');
  // XML has no way to write most control characters, which a file's own labels may hold.
  return new Blob([new XMLSerializer().serializeToString(svg).replace(/\p{Cc}/gu, ' ')], {
    type: 'image/svg+xml',
  });
}

/** An axis whose label reads as in a journal. */
export const axis = (
  label: string,
): { label: string; labelAnchor: 'center'; labelArrow: 'none' } => ({
  label,
  labelAnchor: 'center',
  labelArrow: 'none',
});
