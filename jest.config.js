export default {
  roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/test'],
  testMatch: ['**/*.spec.ts'],
  // These need more than Node, and have scripts of their own.
  testPathIgnorePatterns: ['<rootDir>/test/(browser|cluster)/'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '@swc/jest' },
  moduleNameMapper: {
    '^#simulator$': '<rootDir>/apps/simulator/src/index.ts',
    '^#(client|domain|engine|matching|protocol|store|venues)$': '<rootDir>/libs/$1/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  globalSetup: '<rootDir>/test/support/run-folder.js',
  // A ceiling for a hung test on a busy machine, not a speed check.
  testTimeout: 90_000,
  // More than the cores of a small machine, since the end-to-end specs spend much of their time waiting.
  maxWorkers: 4,
  // On a busy machine a worker that has nothing left open can take over the default 500 ms to exit.
  workerGracefulExitTimeout: 5_000,
  testSequencer: '<rootDir>/test/support/slowest-first.js',
  // Concurrent scenarios mostly wait, some for a minute.
  maxConcurrency: 24,
};
