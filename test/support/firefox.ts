import { firefox } from "playwright-core";
import { toolPath } from "./system-tools.js";

const noBackgroundTraffic = {
  "app.normandy.enabled": false,
  "app.update.auto": false,
  "app.update.disabledForTesting": true,
  "browser.newtabpage.enabled": false,
  "browser.region.network.url": "",
  "browser.safebrowsing.downloads.enabled": false,
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "browser.search.update": false,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "datareporting.usage.uploadEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  // Loopback needs no look-up, and this stops whatever the other settings miss.
  "network.dns.disabled": true,
  "network.proxy.type": 0,
  "network.trr.mode": 5,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "toolkit.telemetry.enabled": false,
  "toolkit.telemetry.unified": false,
};

/** Starting processes for each test's tab takes longer than the test. */
const oneContentProcess = {
  "fission.autostart": false,
  "dom.ipc.processCount": 1,
  "dom.ipc.keepProcessesAlive.web": 1,
  "dom.ipc.processPrelaunch.enabled": false,
};

/**
 * Starts the system's unpatched Firefox, headless. Playwright drives it over WebDriver BiDi, so tests are
 * written as for Chromium. This is why playwright-core is pinned: from 1.65 each new context sends
 * `emulation.setMediaFeaturesOverride`, which Firefox ESR 153 does not know.
 * @example const page = await (await launchFirefox()).newPage();
 */
export function launchFirefox() {
  return firefox.launch({
    channel: "moz-firefox",
    executablePath: toolPath("firefox"),
    firefoxUserPrefs: { ...noBackgroundTraffic, ...oneContentProcess },
    // A release build reads services.settings.server only when this is set.
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" },
  });
}
