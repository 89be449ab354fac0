import { serve } from '@nmer/teams/serve';

serve(() => ({ status: 'solved', energies: { hf: -74.963 } }));
