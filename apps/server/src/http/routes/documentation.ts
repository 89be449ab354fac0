import { DOCS_POLICY, docsPage, type OpenApi } from '../docs-page.ts';
import { API, type App } from '../route.ts';

export function documentationRoutes(app: App): void {
  const options = { config: { prompt: true }, schema: { hide: true } };
  app.get(`${API}/openapi.json`, options, () => app.swagger());
  app.get('/docs', options, (_, reply) =>
    reply
      .type('text/html; charset=utf-8')
      .header('content-security-policy', DOCS_POLICY)
      .send(docsPage(app.swagger() as unknown as OpenApi)),
  );
}
