/** Requests through the proxy that the environment names. Node's own `fetch` does not look there. */
import type { Fetch } from '../netcdf/http.js';

/** A proxy is often named without its scheme, as in `proxy.example:3128`. */
function proxyIn(name: string): string {
  const value = process.env[name] || process.env[name.toUpperCase()] || '';
  return value === '' || value.includes('://') ? value : `http://${value}`;
}

async function connect(httpProxy: string, httpsProxy: string): Promise<Fetch> {
  if (![httpProxy, httpsProxy].every((proxy) => proxy === '' || URL.canParse(proxy)))
    throw new Error('http_proxy or https_proxy is not a valid URL');
  const { EnvHttpProxyAgent, fetch } = await import('undici');
  // Proxies commonly refuse a tunnel to any port but that of HTTPS.
  const dispatcher = new EnvHttpProxyAgent({ httpProxy, httpsProxy, proxyTunnel: false });
  return (address, options) => fetch(address, { ...options, dispatcher }) as Promise<unknown> as Promise<Response>;
}

let proxied: Promise<Fetch> | undefined;

export const fetchByEnvironment: Fetch = async (address, options) => {
  const httpProxy = proxyIn('http_proxy');
  const httpsProxy = proxyIn('https_proxy');
  if (!httpProxy && !httpsProxy) return fetch(address, options);
  proxied ??= connect(httpProxy, httpsProxy);
  return (await proxied)(address, options);
};
