/** The flags that come from methods' options. */
import type { Option } from 'commander';
import type { Method } from '../methods/method';
import { flagFor, helpFor } from './options';

/** One flag for each name that is `wanted`, with the help and the choices of every method that has it. */
export function methodFlags(
  methods: readonly Method[],
  wanted: (name: string) => boolean = Boolean,
): Option[] {
  const names = new Set(methods.flatMap(({ options }) => Object.keys(options)));
  return [...names].filter(wanted).map((name) => {
    const takers = methods.filter(({ options }) => name in options);
    const helpOf = ({ options }: Method): string => helpFor(options[name]);
    const help = [...new Set(takers.map(helpOf))].map(
      (text) =>
        `${takers
          .filter((taker) => helpOf(taker) === text)
          .map(({ id }) => id)
          .join(', ')}: ${text}`,
    );
    const specs = takers.map(({ options }) => options[name]);
    const choices = Object.fromEntries(
      specs.flatMap((spec) => (spec.type === 'choice' ? Object.entries(spec.choices) : [])),
    );
    return flagFor(
      name,
      specs[0].type === 'choice' ? { ...specs[0], choices } : specs[0],
      help.join('; '),
    );
  });
}
