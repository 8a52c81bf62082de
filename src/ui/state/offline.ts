/** Registers the service worker that keeps the whole app for use offline. */
import { useStore } from './store';

/** Until the user accepts a new version the old one serves, so that a page never mixes the two. */
async function register(): Promise<void> {
  const { serviceWorker } = navigator;
  const registration = await serviceWorker.register('sw.js');
  const offerUpdate = (): void => {
    const { waiting } = registration;
    if (!waiting || !serviceWorker.controller) return;
    const update = (): void => {
      serviceWorker.addEventListener('controllerchange', () => location.reload());
      waiting.postMessage({ type: 'SKIP_WAITING' });
    };
    useStore.setState({ update });
  };
  offerUpdate();
  registration.addEventListener('updatefound', () =>
    registration.installing?.addEventListener('statechange', offerUpdate),
  );
}

export function keepOffline(): void {
  // Browsers offer none over plain HTTP or with storage blocked, and the app works without.
  if (import.meta.env.PROD) addEventListener('load', () => void register().catch(() => undefined));
}
