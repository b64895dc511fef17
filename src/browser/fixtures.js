export const TOKEN = "0123456789abcdef";

/** The page must show this as text. */
export const MARKUP = "<img src=x onerror=alert(1)>";

/** For a Sluice that has an admin token, and believes a test's X-Forwarded-For. */
export const settingsWithToken = (port, adminPort) => ({
  port,
  adminPort,
  admin: { listen: `127.0.0.1:${adminPort}`, token: TOKEN },
  client_ip: { trusted_proxies: ["127.0.0.1"] },
  drain: "0s",
});
