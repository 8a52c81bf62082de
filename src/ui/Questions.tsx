/** The user's questions, and under the one that is open its layers, details and methods. */
import { type ReactElement, type ReactNode } from 'react';
import { sitesOf } from '../data/dataset';
import { DEFAULT_METHOD, METHODS } from '../methods';
import { isSecondOpinion, type Method } from '../methods/method';
import { LAYERS } from '../pictures/layers';
import { canShow } from '../pictures/map-pictures';
import { type Topic, TOPIC_IDS, TOPICS } from '../results/topics';
import type { LayerId, TabId } from '../sharing/description';
import { openTab, TABS, tabsFor } from './closer/tabs';
import { useShownLayer } from './map/scene';
import {
  changeView,
  type Source,
  useFields,
  useStore,
  useView,
  shownPrediction,
} from './state/store';

interface Offer {
  layers: LayerId[];
  tabs: TabId[];
  methods: Method[];
}

function showLayer(layer: LayerId): void {
  const { browsing, view } = useStore.getState();
  // Both put something else on the map.
  const tab = browsing ? 'area' : view.tab === 'predict' ? 'estimates' : view.tab;
  changeView({ layer, colouring: {}, tab });
}

function offerMethod(source: Source, { id, seriesModel }: Method): void {
  useStore.setState({ method: id });
  openTab('estimates', 'grid' in source || Boolean(seriesModel));
}

interface Props {
  source: Source;
  /** Whether the details are open. */
  detailed: boolean;
  /** Controls for the end of the row. */
  children: ReactNode;
}

export function Questions({ source, detailed, children }: Props): ReactElement {
  const { analysis, topic: asked } = useFields('analysis', 'topic');
  const [shown, { tab }] = [useShownLayer(source), useView('tab')];
  const workable = source.hasData && Boolean(analysis);
  const offerFor = (topic: Topic): Offer => ({
    layers: (Object.keys(LAYERS) as LayerId[]).filter(
      (id) => LAYERS[id].topic === topic && canShow(source, analysis?.map, id),
    ),
    tabs: tabsFor(source).filter(
      (id) => TABS[id].topic === topic && (workable || (analysis && id === 'estimates')),
    ),
    methods: METHODS.filter(
      (method) =>
        workable &&
        method !== DEFAULT_METHOD &&
        isSecondOpinion(method) &&
        method.topic === topic &&
        method.layouts.includes(sitesOf(source).kind),
    ),
  });
  const topics = TOPIC_IDS.filter((topic) => Object.values(offerFor(topic)).flat().length > 0);
  const predicting = useStore((state) => Boolean(shownPrediction(state)));
  const open =
    asked && topics.includes(asked) ? asked : predicting ? 'ungauged' : LAYERS[shown].topic;
  const { layers, tabs, methods } = offerFor(open);

  function ask(topic: Topic): void {
    const offer = offerFor(topic);
    useStore.setState({ topic: offer.layers.length > 0 ? undefined : topic });
    if (offer.layers.length > 0)
      return offer.layers.includes(shown) && !predicting
        ? undefined
        : showLayer(offer.layers.includes(shown) ? shown : offer.layers[0]);
    if (offer.tabs.length > 0) return openTab(offer.tabs.includes(tab) ? tab : offer.tabs[0]);
    offerMethod(source, offer.methods[0]);
  }

  return (
    <nav className="questions" aria-label="Questions">
      <div className="topics">
        {topics.map((topic) => (
          <button key={topic} aria-current={topic === open} onClick={() => ask(topic)}>
            {TOPICS[topic]}
          </button>
        ))}
      </div>
      <div className="offers">
        {layers.length > 0 && (
          <div className="segments" role="group" aria-label="Layers">
            {layers.map((id) => (
              <button key={id} aria-pressed={id === shown} onClick={() => showLayer(id)}>
                {LAYERS[id].label}
              </button>
            ))}
          </div>
        )}
        {tabs.length > 0 && (
          <div role="group" aria-label="Look closer">
            <span className="eyebrow">Look closer</span>
            {tabs.map((id) => (
              <button
                key={id}
                className="link"
                aria-current={detailed && id === tab}
                onClick={() => openTab(id)}
              >
                {TABS[id].label}
              </button>
            ))}
          </div>
        )}
        {methods.length > 0 && (
          <div role="group" aria-label="Methods">
            <span className="eyebrow">Methods</span>
            {methods.map((method) => (
              <button
                key={method.id}
                className="link"
                title={method.question}
                onClick={() => offerMethod(source, method)}
              >
                {method.name}
              </button>
            ))}
          </div>
        )}
        <div className="toggles">{children}</div>
      </div>
    </nav>
  );
}
