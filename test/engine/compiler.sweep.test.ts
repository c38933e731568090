import { testPrograms } from './programs.js';

testPrograms(Array.from({ length: Number(process.env.FUZZ_COUNT ?? 100) }, (_, n) => 100 + n));
