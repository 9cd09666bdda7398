export * from './account.js';
export * from './account-feed.js';
export * from './command.js';

export * from './ports/expiry.port.js';
export * from './ports/runtime.port.js';
export * from './ports/store.port.js';
export * from './ports/venue.port.js';
export * from './ports/venue-storage.port.js';
export * from './requester.js';
export * from './risk/controls.js';
export * from './router.js';
export { messageOf } from './runtime.js';
export { forEachInSlices } from './slices.js';
export * from './system-clock.js';
export { findInstrument } from './trading/order-check.js';
