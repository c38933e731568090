import { sweepRegistry } from '../support/registry-sweep.js';

sweepRegistry();
