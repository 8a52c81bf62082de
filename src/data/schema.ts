/** Zod, told not to compile its checks, which a strict content security policy forbids. */
import { z } from 'zod';

z.config({ jitless: true });

export { z };
