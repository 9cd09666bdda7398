export * from './ccxt/ccxt-exchanges.js';
export * from './settings.schema.js';
export * from './shared/memory-storage.js';
export * from './venue-definition.js';
export * from './venue-registry.js';
