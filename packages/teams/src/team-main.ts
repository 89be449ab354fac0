import { solve } from '@nmer/engine';
import { serve } from './serve.ts';

serve(solve);
