const port = process.env.PORT ?? '4173';

export default {
  webServer: { command: 'node server.js', url: `http://127.0.0.1:${port}/`, env: { PORT: port } },
  use: {
    baseURL: `http://127.0.0.1:${port}/`,
    // Set CHROMIUM to use a browser of your own, and not the one from `playwright install`.
    launchOptions: { executablePath: process.env.CHROMIUM },
  },
};
