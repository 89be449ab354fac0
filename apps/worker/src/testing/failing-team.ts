import { serve } from '@nmer/teams/serve';

serve(() => {
  throw new Error('the addon is missing');
});
