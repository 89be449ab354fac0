import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { program } from '../../scripts/programs.mjs';

export const launchBrowser = () => chromium.launch({ executablePath: program('chromium') });

/**
 * A page with a memory of its own. The test fails if it logs an error. Chromium logs every request that
 * is refused or unanswered: `expected` matches those that the test brings about.
 */
export async function openPage(browser, address, { expected = /^$/, ...options } = {}) {
  const context = await browser.newContext(options);
  context.setDefaultTimeout(90_000);
  const page = await context.newPage();
  const errors = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.stack));
  page.on('dialog', (dialog) => errors.push(dialog.message()));
  onTestFinished(async () => {
    await context.close();
    expect(errors.filter((text) => !expected.test(text))).toEqual([]);
  });
  await page.goto(address);
  return page;
}

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const link = (scope, name) => scope.getByRole('link', { name, exact: true });
export const sees = (scope, text) => scope.getByText(text).first().waitFor();
export const seesState = (scope, state) => scope.locator(`.state.${state}`).first().waitFor();
export const numberOf = (text) => Number(text.replace('−', '-'));

export async function signIn(page, token) {
  await page.getByLabel('Token').fill(token);
  await page.keyboard.press('Enter');
}

export async function save(page, trigger) {
  const [download] = await Promise.all([page.waitForEvent('download'), trigger.click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}
